export default {
  render({ model, el }) {
    const all = (selector) => [...el.querySelectorAll(selector)];
    const show = () => {  // Keeps the keyboard's place, and what was unfolded.
      const focused = el.contains(document.activeElement) && document.activeElement.dataset;
      const open = all("details[open]").map((each) => each.dataset.key);
      el.innerHTML = model.get("html");
      for (const each of all("details")) each.open ||= open.includes(each.dataset.key);
      all("[data-action]")
        .find(({ dataset }) => dataset.action === focused.action && dataset.value === focused.value)
        ?.focus({ preventScroll: true });
      el.querySelector("form input")?.focus();  // A form is a question that was just asked.
    };
    el.addEventListener("click", (event) => {
      const { action, value = "" } = event.target.closest("[data-action]")?.dataset ?? {};
      if (action) model.send({ action, value });
    });
    el.addEventListener("submit", (event) => {
      event.preventDefault();
      model.send({ action: event.target.dataset.submit, value: event.target.elements.value.value });
    });
    model.on("change:html", show);
    show();
  },
};
