/** The headers by which Cloudflare, Vercel and AWS say that a response is a bot challenge. */
export function announcesChallenge(headers: Record<string, string>): boolean {
  return ['cf-mitigated', 'x-vercel-mitigated', 'x-amzn-waf-action'].some((name) =>
    /^(?:challenge|captcha)$/i.test(headers[name] ?? ''),
  );
}
