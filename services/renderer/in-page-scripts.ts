import { readFileSync } from 'node:fs';

/** Gives an expression that calls the one function in a file of `in-page/`. */
function callerOf<Input = void>(name: string): (input: Input) => string {
  const source = readFileSync(new URL(`in-page/${name}.js`, import.meta.url), 'utf8').replace('export default ', '');
  return (input) => `(${source})(${JSON.stringify(input) ?? ''})`;
}

export const inPage = {
  confine: callerOf('confine'),
  showCookies: callerOf<{ origin: string; cookies: string[] }>('show-cookies'),
  learnProtocol: callerOf('learn-protocol'),
  scrollOn: callerOf('scroll-on'),
  serialize: callerOf<{ maxLength: number; frameMark?: string; isFrame?: boolean; isState?: boolean }>('serialize'),
};
