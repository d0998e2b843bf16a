/* global window */

/**
 * Playwright's stand-in for WebSocket reports the first subprotocol that was offered. So the relay's first message
 * names the one that the server chose, and the page hears that the socket is open only after it.
 */
export default function learnProtocol() {
  window.WebSocket = class WebSocket extends window.WebSocket {
    constructor(url, protocols) {
      super(url, protocols);
      const takeFirst = (type, use) =>
        this.addEventListener(
          type,
          (event) => {
            event.stopImmediatePropagation();
            use?.(event);
          },
          { once: true },
        );
      takeFirst('open');
      takeFirst('message', ({ data }) => {
        this.protocol = data;
        this.dispatchEvent(new Event('open'));
      });
    }
  };
}
