// The tabs' panels and their background jobs, as components/page/panels/table.py declares them.
import { byId } from "./dom.js";

/** @type {Table} */
export const table = JSON.parse(byId("page-table").textContent);
