// Paper gets the light theme and the folds' contents, and a link opens the folds around its target.

(() => {
  const root = document.documentElement;
  let undo = [];

  function beforePrint() {
    if (undo.length) return;
    const theme = root.dataset.theme;
    root.dataset.theme = "light";
    undo.push(() => (theme ? (root.dataset.theme = theme) : delete root.dataset.theme));
    // Code that only draws is printed if the reader has opened it.
    const closed = "details:not([open], .seir-drawing, .tag_drawing details.hide)";
    for (const fold of document.querySelectorAll(closed)) {
      fold.open = true;
      undo.push(() => (fold.open = false));
    }
  }

  function afterPrint() {
    for (const step of undo) step();
    undo = [];
  }

  function reveal() {
    const target = document.getElementById(location.hash.slice(1));
    const fold = target?.closest("details:not([open])");
    if (!fold) return;
    fold.open = true;
    reveal();
    target.scrollIntoView();
  }

  addEventListener("beforeprint", beforePrint);
  addEventListener("afterprint", afterPrint);
  matchMedia("print").addEventListener("change", (now) => (now.matches ? beforePrint : afterPrint)());
  addEventListener("hashchange", reveal);
  addEventListener("DOMContentLoaded", reveal);
})();
