// A whole remote device, sharing no code with Longline:  node examples/device.mjs http://127.0.0.1:8080
const [server, device_id = `example-${process.pid}`] = process.argv.slice(2);

const post = (action, body) =>
  fetch(`${server}/api/work/${action}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', authorization: `Bearer ${process.env.LONGLINE_API_KEY}` },
    body: JSON.stringify({ device_id, ...body }),
  });

async function download(url, { userAgent, headers, timeout }) {
  const timestamp = Date.now() / 1000;
  const result = { url, timestamp };
  try {
    const response = await fetch(url, {
      headers: { 'user-agent': userAgent, ...headers },
      // The server checks where a redirect leads, and hands that URL out in its turn. Only robots.txt is followed here.
      redirect: url.endsWith('/robots.txt') ? 'follow' : 'manual',
      signal: AbortSignal.timeout(timeout * 1000),
    });
    const data = Buffer.from(await response.arrayBuffer()).toString('base64');
    Object.assign(result, { status_code: response.status, headers: Object.fromEntries(response.headers), data });
  } catch (error) {
    Object.assign(result, { status_code: -1, error: String(error.cause ?? error) });
  }
  return { ...result, processing_time: Date.now() / 1000 - timestamp };
}

for (;;) {
  try {
    const answer = await post('request', { capabilities: { concurrent_requests: 8 }, wait: 20 });
    if (answer.status === 204) continue;
    if (!answer.ok) throw new Error(await answer.text());
    const { id, urls, configuration } = await answer.json();
    const results = await Promise.all(urls.map((url) => download(url, configuration)));
    await (await post('submit', { batch_id: id, results })).text();
  } catch (error) {
    console.error(String(error));
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
}
