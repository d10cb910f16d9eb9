// Shrink a displayed formula that is wider than its column. Below the smallest size it scrolls.
const SMALLEST = 0.6;

function fitMaths() {
  for (const box of document.querySelectorAll('mjx-container[display="true"]')) {
    const formula = box.firstElementChild;
    formula.style.fontSize = "";
    const scale = (0.98 * box.clientWidth) / formula.getBoundingClientRect().width;
    if (scale < 1) formula.style.fontSize = `${100 * Math.max(scale, SMALLEST)}%`;
  }
}

window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  fitMaths();
  document.body.dataset.maths = "ready";
});
window.addEventListener("resize", fitMaths);
