// Tells a browser that is too old so. It is a plain ES5 script, so that any browser can run it.
// The features stand for the versions: container queries for Safari, MathML for Chrome, and
// :has() for Firefox. docs/hosting.md names the same.
if (
  !window.MathMLElement ||
  !window.CSS ||
  !CSS.supports("container-type", "size") ||
  !CSS.supports("selector(:has(a))")
) {
  document.body.insertAdjacentHTML(
    "afterbegin",
    '<p id="old-browser" role="alert" style="padding: 1em; background: #fff5d9; color: #1c2530">' +
      "This browser is too old for the page, which may fail or look wrong. " +
      "It needs Safari 16 (iOS 16), Chrome or Edge 109, Firefox 121, or later.</p>"
  );
}
