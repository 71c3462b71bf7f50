// Shows the view that the address names. A view is `async ({ id, query, signal }) => nodes`;
// `signal` aborts when the user leaves it.

import { fill, h } from "./lib/dom.js";
import { askForKey } from "./lib/key.js";
import { currentRoute } from "./lib/links.js";
import { announceCompiling } from "./parts/compiling.js";
import { problemNotice } from "./parts/widgets.js";
import { analyseView } from "./views/analyse.js";
import { barcodesView } from "./views/barcodes.js";
import { batchView } from "./views/batch.js";
import { batchesView } from "./views/batches.js";
import { buildView } from "./views/build.js";
import { codeView } from "./views/code.js";
import { codesView } from "./views/codes.js";
import { examplesView } from "./views/examples.js";
import { homeView } from "./views/home.js";
import { huntView } from "./views/hunt.js";
import { huntsView } from "./views/hunts.js";
import { jobView } from "./views/job.js";
import { jobsView } from "./views/jobs.js";
import { newBarcodesView } from "./views/new-barcodes.js";
import { newBatchView } from "./views/new-batch.js";
import { newHuntView } from "./views/new-hunt.js";
import { ringsView } from "./views/rings.js";

const main = document.querySelector("main");
let visit = null;

function viewFor({ section, id }) {
  switch (section) {
    case "": return homeView;
    case "build": return buildView;
    case "barcodes": return id ? barcodesView : newBarcodesView;
    case "analyse": return analyseView;
    case "examples": return examplesView;
    case "rings": return ringsView;
    case "codes": return id ? codeView : codesView;
    case "jobs": return id ? jobView : jobsView;
    case "hunts": return id === "new" ? newHuntView : id ? huntView : huntsView;
    case "batches": return id === "new" ? newBatchView : id ? batchView : batchesView;
    default: return () => [h("h1", "No such view"), h("p", "Choose one from the bar above.")];
  }
}

async function show() {
  const isFirst = visit === null;
  visit?.abort();
  visit = new AbortController();
  const { signal } = visit;
  const route = currentRoute();
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#/${route.section}` ? "page" : null;
  }
  main.ariaBusy = "true";
  let nodes;
  try {
    nodes = await viewFor(route)({ ...route, signal });
  } catch (error) {
    if (signal.aborted) return;
    const again = h("button", { type: "button", onclick: show }, "Try again");
    nodes = [h("h1", "This view cannot be shown"), problemNotice(error), h("p", again)];
  }
  if (signal.aborted) return;
  fill(main, nodes);
  main.ariaBusy = null;
  const heading = main.querySelector("h1");
  document.title = `${heading.textContent} · Lexicode`;
  heading.tabIndex = -1;
  if (!isFirst) heading.focus({ preventScroll: true });
  scrollTo(0, 0);
}

document.querySelector("#key-button").addEventListener("click", async () => {
  if (await askForKey()) show();
});
addEventListener("hashchange", show);
addEventListener("unhandledrejection", (event) => {
  if (event.reason?.name === "AbortError") event.preventDefault(); // the user has left a view
});
show();
announceCompiling(document.querySelector("#notice"));
