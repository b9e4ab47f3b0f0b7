import assert from "node:assert/strict";
import { test } from "node:test";
import { HistoryWriter } from "../../assets/app/history-writer.js";

test("a held key stays under Safari's limit, and its last write arrives", ({ mock }) => {
  mock.timers.enable({ apis: ["setTimeout", "Date"] });
  const writes = [];
  const note = (method) => (_data, _title, url) => writes.push({ method, url, at: Date.now() });
  const writer = new HistoryWriter({ pushState: note("push"), replaceState: note("replace") });
  for (let n = 0; n <= 3000; n++) {
    writer.write(null, `?${n}`, n === 2999);
    if (n < 2999) mock.timers.tick(30);
  }
  mock.timers.tick(1000);
  for (const [n, { at }] of writes.slice(100).entries()) assert.ok(at - writes[n].at > 30e3);
  assert.equal(writes.at(-1).url, "?3000");
  assert.equal(writes.filter(({ method }) => method === "push").length, 1);

  const count = writes.length;
  for (let n = 0; n < 40; n++) writer.write(null, n < 39 ? "?early" : "?late", false);
  writer.cancel();
  mock.timers.tick(1000);
  assert.ok(writes.slice(count).every(({ url }) => url !== "?late"));
});
