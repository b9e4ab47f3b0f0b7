// What all scripts share. Dash loads them by name, so this one is first.
"use strict";
window.ncps = {
  byId: (id) => document.getElementById(id),
  setProps: (id, props) => window.dash_clientside.set_props(id, props),
  sleep: (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds)),
  figure: (value, digits = 3) => String(Number(value.toPrecision(digits))).replace("-", "−"),

  // Text always goes in as text, never as markup.
  make(tag, text = "", className = "") {
    return Object.assign(document.createElement(tag), { textContent: text, className });
  },

  setText(id, text) {
    const element = ncps.byId(id);
    if (element.textContent !== text) element.textContent = text;
  },

  toast(text) {
    ncps.setText("toast", text);
    clearTimeout(ncps.toastTimer);
    ncps.toastTimer = setTimeout(() => ncps.setText("toast", ""), 3000 + 50 * text.length);
  },

  // Posts until the server answers. A refusal is thrown as an Error with the server's words.
  async post(route, body, { signal, onTrouble } = {}) {
    const prefix = JSON.parse(ncps.byId("_dash-config").textContent).requests_pathname_prefix;
    const isFile = body instanceof Blob;
    let failures = 0;
    for (let attempt = 0; ; attempt++) {
      let reply, content;
      try {
        const patience = AbortSignal.timeout(isFile ? 300e3 : 20e3 * (attempt + 1));
        reply = await fetch(`${prefix}api/${route}`, {
          method: "POST",
          body: isFile ? body : JSON.stringify(body),
          signal: signal ? AbortSignal.any([signal, patience]) : patience,
        });
        content = await reply.blob();
      } catch {
        reply = null;
      }
      signal?.throwIfAborted();
      if (reply?.ok) return content;
      if (reply && reply.status < 500 && ![408, 429].includes(reply.status)) {
        const refusal = await content
          .text()
          .then(JSON.parse)
          .catch(() => ({}));
        if (refusal.missing && (await ncps.files.sendAgain(refusal.missing))) continue;
        throw new Error(refusal.error ?? `The server refused this (status ${reply.status}).`);
      }
      if (reply?.status === 500 && ++failures > 5) {
        throw new Error("The server failed on this. Its log says why.");
      }
      onTrouble?.();
      await ncps.sleep(Math.min(150 * 2 ** attempt, 2000));
    }
  },

  async postForJson(route, body, options) {
    return JSON.parse(await (await ncps.post(route, body, options)).text());
  },
};
