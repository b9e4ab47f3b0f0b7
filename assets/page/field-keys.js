// The keys of the fields and other controls: `page_keys` in components/page/controls/keys.py.
import { byId } from "./dom.js";

/** @type {Record<KeyList, string[]> & {versions: Record<string, number>}} */
export const keys = JSON.parse(byId("page-keys").textContent);
