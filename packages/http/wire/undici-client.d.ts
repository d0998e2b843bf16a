// undici's main file also loads its `fetch` and Node's, which a fetcher has no use for.
declare module 'undici/lib/dispatcher/client.js' {
  export { Client as default } from 'undici';
}
