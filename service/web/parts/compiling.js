// A new service compiles its searches while it already answers. Work waits for that, so say it.

import { get, path, pause } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";

const POLL_SECONDS = 3;

const COMPILING = "The service is compiling its searches, as it does once after it is installed. Work that you start now waits a little longer.";

/** Shows a notice in `place` for as long as the service says that it is compiling. */
export async function announceCompiling(place) {
  const isCompiling = () => get(path("status"), { quiet: true }).then(({ compiling }) => compiling, () => false);
  while (await isCompiling()) {
    if (!place.firstChild) fill(place, h("p.banner", COMPILING));
    await pause(POLL_SECONDS);
  }
  fill(place);
}
