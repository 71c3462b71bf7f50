// JSON as people read and write it.

const WIDTH = 72;

export const isObject = (value) => value?.constructor === Object;

export function oneLine(value) {
  if (Array.isArray(value)) return `[${value.map(oneLine).join(", ")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const members = Object.entries(value).map(([k, v]) => `${JSON.stringify(k)}: ${oneLine(v)}`);
  return `{${members.join(", ")}}`;
}

/** Indented, but whatever is short stays on one line, and so does a row of a matrix. */
export function pretty(value, indent = "") {
  const flat = oneLine(value);
  const isList = Array.isArray(value);
  const isRow = isList && value.every((entry) => typeof entry !== "object");
  if (isRow || !(isList || isObject(value)) || indent.length + flat.length <= WIDTH) return flat;
  const inner = `${indent}  `;
  const lines = Object.entries(value).map(
    ([name, member]) => inner + (isList ? "" : `${JSON.stringify(name)}: `) + pretty(member, inner));
  return `${isList ? "[" : "{"}\n${lines.join(",\n")}\n${indent}${isList ? "]" : "}"}`;
}

/** The value of JSON text; undefined if it is none. */
export function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
