// The address of each view: #/section/id?query.

export function queryString(query = {}) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  return given.length ? `?${new URLSearchParams(given)}` : "";
}

export const link = (section, id, query) =>
  `#/${section}${id ? `/${encodeURIComponent(id)}` : ""}${queryString(query)}`;

export const buildLink = (spec) => link("build", null, { spec: JSON.stringify(spec) });
export const newBatchLink = (batch) => link("batches", "new", { batch: JSON.stringify(batch) });
export const newHuntLink = (hunt) => link("hunts", "new", { hunt: JSON.stringify(hunt) });

/** The code that a job or a hunt has led to. The view's `query` says if barcodes were asked for. */
export const codeLink = (hash, query) => link(query.get("as") === "barcodes" ? "barcodes" : "codes", hash);

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // a link cut off inside an escape
  }
}

export function currentRoute() {
  const [, section, id, query] = location.hash.match(/^#?\/?([^/?]*)\/?([^?]*)\??(.*)$/s);
  return { section, id: decoded(id), query: new URLSearchParams(query) };
}

/** Keeps a change within the view in its address, without showing the view anew. */
export function remember(changes) {
  const { section, id, query } = currentRoute();
  history.replaceState(null, "", link(section, id, { ...Object.fromEntries(query), ...changes }));
}
