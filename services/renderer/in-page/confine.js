/* global window */

/** Runs in every frame before its own scripts, and takes away what would outlive the page or speak UDP. */
export default function confine() {
  for (const name of ['RTCPeerConnection', 'webkitRTCPeerConnection', 'WebTransport', 'SharedWorker']) {
    delete window[name];
  }
  delete window.Navigator.prototype.serviceWorker;
  // As under a pop-up blocker. A link that opens in this very window is an ordinary navigation.
  const { open } = window;
  window.open = (url, target) => (/^_(?:self|top|parent)$/i.test(target) ? open.call(window, url, target) : null);
  window.print = () => {};
}
