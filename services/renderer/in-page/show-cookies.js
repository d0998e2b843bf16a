/* global window, Document */

/** Adds the job's own cookies to `document.cookie` on one origin. In the browser's jar every port would get them. */
export default function showCookies({ origin, cookies }) {
  if (window.origin !== origin) return;
  const real = Object.getOwnPropertyDescriptor(Document.prototype, 'cookie');
  const nameOf = (pair) => pair.split('=', 1)[0];
  Object.defineProperty(Document.prototype, 'cookie', {
    ...real,
    get() {
      const set = real.get.call(this).split('; ').filter(Boolean);
      const names = set.map(nameOf);
      return [...cookies.filter((pair) => !names.includes(nameOf(pair))), ...set].join('; ');
    },
  });
}
