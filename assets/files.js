// Files in and out, and the clipboard.
"use strict";
ncps.files = {
  MOST_KEPT: 12,
  sent: new Map(), // a table's name → how to send it again

  choose(field) {
    const input = ncps.byId("file-input") ?? document.body.appendChild(ncps.make("input"));
    Object.assign(input, { id: "file-input", type: "file", hidden: true, value: "" });
    input.onchange = () => input.files[0] && this.load(field, input.files[0]);
    input.click();
  },

  async load(field, file) {
    const say = (words, isProblem) =>
      field === "file" ? ncps.toast(words) : ncps.form.say(field, words, isProblem);
    const { d = "", mostBytes = Infinity } = ncps.player.run?.spec ?? {};
    if (file.size > mostBytes) {
      const size = (bytes) => `${ncps.figure(bytes / 2 ** 20)} MB`;
      return say(`This file has ${size(file.size)}, past the limit of ${size(mostBytes)}.`, true);
    }
    say("Reading…");
    try {
      // A copy, since the file may change or go before the server asks for it again.
      const upload = [`upload?field=${field}&d=${d}`, new Blob([await file.arrayBuffer()])];
      const { fields, message } = await ncps.postForJson(...upload);
      for (const text of Object.values(fields).filter((value) => value.startsWith("table:"))) {
        this.sent.delete(text);
        this.sent.set(text, upload);
        if (this.sent.size > this.MOST_KEPT) this.sent.delete(this.sent.keys().next().value);
      }
      ncps.form.read[field] = { text: fields[field], message };
      say(message || "Opened the scenario.");
      ncps.form.set(fields);
    } catch (error) {
      say(error.message, true);
    }
  },

  async sendAgain(name) {
    if (!this.sent.has(name)) return false;
    return ncps.post(...this.sent.get(name)).then(Boolean, () => false);
  },

  // A one-line field would run a spreadsheet's rows together.
  pasted(event) {
    const text = event.clipboardData.getData("text");
    const { id } = event.target;
    if (!/[\t\n\r]/.test(text.trim())) return;
    if (["gamma", "sigma", "x0"].includes(id)) this.load(id, new Blob([text]));
    else if (id === "drift") ncps.form.set({ drift: text.trim().replace(/[\t\r\n]+/g, "; ") });
    else return;
    event.preventDefault();
  },

  save(content, name) {
    const href = URL.createObjectURL(content);
    Object.assign(ncps.make("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60e3);
  },

  async export(kind) {
    const fields = ncps.player.run?.spec.fields;
    if (!fields) return;
    try {
      const content = await ncps.post("export", { fields, kind });
      if (kind === "python") await this.copy(await content.text(), "The program");
      else this.save(content, kind === "scenario" ? "scenario.json" : `${fields.scheme}.${kind}`);
    } catch (error) {
      ncps.toast(error.message);
    }
  },

  // The text is shown too: a page that is not served over HTTPS may not use the clipboard.
  async copy(text, what) {
    const box = Object.assign(ncps.make("textarea"), {
      value: text,
      readOnly: true,
      ariaLabel: what,
      rows: 4,
    });
    ncps.byId("share-result").replaceChildren(box);
    box.select();
    const copied = await navigator.clipboard?.writeText(text).then(
      () => true,
      () => false,
    );
    const done = copied || document.execCommand("copy");
    ncps.toast(
      done ? `${what} is on the clipboard.` : `${what} is selected: copy it from the box.`,
    );
  },
};
