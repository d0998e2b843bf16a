/* global document, window */

/**
 * Scrolls on by a little less than can be seen: in a box with a scroll bar of its own if one has been reached, or else
 * in the page. False when nothing can move.
 */
export default function scrollOn() {
  const [stepShare, leastBoxHeight] = [0.8, 50];

  function moves(box, visibleHeight) {
    const before = box.scrollTop;
    box.scrollBy({ top: visibleHeight * stepShare, behavior: 'instant' });
    return box.scrollTop - before >= 1;
  }

  const page = document.scrollingElement ?? document.documentElement;
  const isBox = (element) =>
    element !== page &&
    element.clientHeight >= leastBoxHeight &&
    element.scrollHeight > element.clientHeight &&
    /auto|scroll/.test(window.getComputedStyle(element).overflowY) &&
    element.getBoundingClientRect().top < window.innerHeight;
  const moved = [...document.querySelectorAll('*')].find(
    (element) => isBox(element) && moves(element, Math.min(element.clientHeight, window.innerHeight)),
  );
  moved?.scrollIntoView({ block: 'nearest', behavior: 'instant' });
  return moved !== undefined || moves(page, window.innerHeight);
}
