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

// Browsers break a line between an inline formula and the punctuation round it. Tie them together.
function tiePunctuation() {
  for (const formula of document.querySelectorAll("span.math")) {
    const { previousSibling: before, nextSibling: after } = formula;
    const tie = Object.assign(document.createElement("span"), { className: "formula-and-stop" });
    formula.replaceWith(tie);
    if (before?.data?.endsWith("(")) tie.append(before.splitText(before.length - 1));
    tie.append(formula);
    const stop = after?.data?.match(/^[.,;:)]+/);
    if (stop) {
      after.deleteData(0, stop[0].length);
      tie.append(stop[0]);
    }
  }
}

window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  tiePunctuation();
  fitMaths();
  document.body.dataset.maths = "ready";
});
window.addEventListener("resize", fitMaths);
document.addEventListener("toggle", fitMaths, true);
