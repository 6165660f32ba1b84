const PIECE = 2_000_000;
export default {
  render({ model, el }) {
    const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
    const button = document.createElement("button");
    button.className = "jupyter-widgets jupyter-button widget-button";
    button.style.width = "auto";
    button.textContent = model.get("label");
    button.title = `Up to ${model.get("limit_mb")} MB`;
    input.setAttribute("aria-label", model.get("label"));
    button.onclick = () => input.click();
    const status = document.createElement("span");
    const show = () => { status.textContent = model.get("status") && ` ${model.get("status")}`; };
    model.on("change:status", show);
    show();
    const bar = Object.assign(document.createElement("progress"), { max: 1, hidden: true });
    bar.setAttribute("aria-label", "Upload");
    status.setAttribute("role", "status");
    // Until the kernel has read the file, the answer on the page is still the old file's.
    const report = (share, text) => {
      const done = share === undefined;
      el.closest(".st-page")?.classList.toggle("st-uploading", !done);
      bar.hidden = done;
      if (done) return show();
      if (share < 1) bar.value = share; else bar.removeAttribute("value");
      status.textContent = ` ${share < 1 ? "Sending" : "Reading"} ${text}…`;
    };
    model.on("msg:custom", ({ share, name }) => report(share, name));
    input.onchange = async () => {
      const file = input.files[0];
      if (!file) return;
      const about = { name: file.name, size: file.size };
      report(0, file.name);
      if (file.size > model.get("limit_mb") * 1e6) model.send({ ...about, start: 0 });
      else for (let start = 0; start === 0 || start < file.size; start += PIECE) {
        const piece = await file.slice(start, start + PIECE).arrayBuffer();
        model.send({ ...about, start }, undefined, [piece]);
      }
      input.value = "";
    };
    el.style.overflowWrap = "anywhere";
    el.append(button, status, bar, input);
  },
};
