// What the run is, its state and its verdict.

import { Refusal, reportAddress } from "./api.js";
import { find, setText, show } from "./dom.js";
import { counted } from "./numbers.js";

/** @param {RunCore} run @param {string} settings @param {number} mostLabelled a larger swarm starts without its numbers */
export function showHeader({ name, robots, seed }, settings, mostLabelled) {
  document.title = `${name} · sculpt`;
  setText("name", name);
  setText("about", `${counted(robots, "robot")} · ${settings} · seed ${seed}`);
  find("show-ids", HTMLInputElement).checked = robots <= mostLabelled;
}

/** @param {string} text @param {boolean} isBad */
export function showBadge(text, isBad) {
  setText("state", text);
  find("state", HTMLElement).classList.toggle("bad", isBad);
}

/** @param {{ outcome: string, headline: string, details: (string | null | undefined)[], folder: string }} result */
export function showResult({ outcome, headline, details, folder }) {
  showBadge(outcome === "pass" ? "passed" : outcome === "fail" ? "failed" : outcome, outcome !== "pass");
  find("result", HTMLElement).classList.toggle("bad", outcome !== "pass");
  setText("headline", headline);
  setText("cause", details.filter(Boolean).join("\n"));
  setText("folder", `Run folder: ${folder}`);
  find("report", HTMLAnchorElement).href = reportAddress;
  show("result", true);
}

/**
 * Whatever failed is not tried again, so a lost server does not flood the console.
 * @param {unknown} error
 */
export function giveUp(error) {
  showBadge(error instanceof Refusal ? "error" : "disconnected", true);
  const lost = "sculpt is not answering. If it is still running, reload this page. If not, `sculpt view` replays the run's folder.";
  setText("toast", error instanceof Refusal ? error.message : lost);
  show("toast", true);
  show("end", false);
}
