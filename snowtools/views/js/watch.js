const PATIENCE_MS = 4000;

// ipywidgets does not tie a slider's handle or its readout to its label.
function nameSliders(page) {
  for (const slider of page?.querySelectorAll(".widget-slider") ?? []) {
    const label = slider.querySelector(".widget-label")?.textContent;
    slider.querySelector("[role=slider]")?.setAttribute("aria-label", label);
    const readout = slider.querySelector(".widget-readout");
    readout?.setAttribute("role", "textbox");
    readout?.setAttribute("aria-label", `${label}, as a number`);
  }
}

// A control moves even when no kernel listens, and the old loads would pass for the new ones.
export default {
  render({ model, el }) {
    let timer;
    el.setAttribute("role", "status");
    const answered = () => {
      clearTimeout(timer);
      timer = undefined;
      el.textContent = "";
    };
    const ping = () => {
      try {
        model.send({});
      } catch {
        // The connection is closed, as it is once a reload begins. If the page stays, it warns.
      }
    };
    const ask = ({ target }) => {
      if (!el.parentElement?.contains(target)) return;
      timer ??= setTimeout(() => {
        el.textContent = "Waiting for an answer, so the numbers may not fit the controls. " +
          "If the workbench was stopped, start it again and reload this page.";
      }, PATIENCE_MS);
      setTimeout(ping, 50);  // behind the control's own message
    };
    const events = ["pointerup", "keyup", "change"];
    const unnamed = ".widget-slider [role=slider]:not([aria-label])";
    const name = () => el.parentElement?.querySelector(unnamed) && nameSliders(el.parentElement);
    const observer = new MutationObserver(name);
    observer.observe(document.body, { childList: true, subtree: true });
    setTimeout(name);
    model.on("msg:custom", answered);
    for (const kind of events) document.addEventListener(kind, ask, true);
    return () => {
      answered();
      observer.disconnect();
      for (const kind of events) document.removeEventListener(kind, ask, true);
    };
  },
};
