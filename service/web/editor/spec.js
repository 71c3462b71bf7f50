// The fields of a spec.

import { h } from "../lib/dom.js";
import { isObject } from "../lib/json.js";
import { button } from "../parts/widgets.js";
import { AS, Slot, choiceField, flagField, rowsField, textField } from "./fields.js";
import { propertyFields } from "./property.js";

const LINEAR_ONLY = ["zero_satisfies", "search", "self_orthogonal", "start"];
const FURTHER = ["construction", "search", "self_orthogonal", "start", "words", "limits"];
const LONGEST_WRITTEN_BASIS = 64;
const COMMON_RINGS = [
  "F2", "F3", "F4", "Z4", "Z6", "Z8", "Z9", "Z12", "Nim16", "GR(4,2)", "F2[u]/(u^2)",
  "F4[u;frobenius]/(u^2)", "M2(F2)", "Z4 x F3",
];

const HINTS = {
  ring: "The alphabet: F2 is bits, Z4 the integers modulo 4.",
  length: "The number of symbols in a word.",
  property: "Every nonzero codeword will have it. A least weight d gives a code of distance d.",
  order: "The ring’s elements, least first. Words are tried in this alphabetical order.",
  basis: "Words are listed by their coefficients in these vectors. Another basis may give a larger code.",
  zero: "Whether a nonzero multiple of a chosen word may be zero. False gives a code with a basis; true, one to which no word can be added.",
};

export const FIRST_SPEC = { ring: "Z4", length: 8, property: { weight: "lee", min: 6 } };

export function ringField(slot, editor, hint = HINTS.ring) {
  if (!isObject(slot.get())) {
    const field = textField("Ring", slot, { as: AS.text, list: "common-rings", hint });
    field.append(h("datalist", { id: "common-rings" }, COMMON_RINGS.map((value) => h("option", { value }))));
    return field;
  }
  const useName = () => {
    slot.set(FIRST_SPEC.ring);
    editor.redraw();
  };
  return textField("Ring", new Slot(() => "given by tables", null, slot.pointer), {
    readonly: true,
    hint: ["The tables are in the JSON below. ", button("Use a named ring", useName, { class: "small" })],
  });
}

/** A named basis written out, as something to edit. */
function basisRows(name, length, one) {
  if (!Number.isInteger(length) || length > LONGEST_WRITTEN_BASIS) return [];
  const rows = Array.from({ length }, (_, i) => Array.from({ length }, (_, j) => (i === j ? one : 0)));
  return name === "standard" ? rows : rows.reverse();
}

function basisFields(spec, editor) {
  const basis = spec.at("basis");
  const isRows = Array.isArray(basis.get());
  const choose = (name) => {
    if (name === "rows") basis.set(basisRows(basis.get(), spec.at("length").get(), editor.ring?.one ?? 1));
    else basis.set(name === "reverse" ? undefined : name);
    editor.redraw();
  };
  const options = [["reverse", "Reverse: eₙ first"], ["standard", "Standard: e₁ first"], ["rows", "Given as rows"]];
  return [
    choiceField("Basis", basis, options, { value: isRows ? "rows" : basis.get() ?? "reverse", choose, hint: HINTS.basis }),
    isRows && rowsField("Rows b₁ … bₙ", basis, { empty: [] }),
  ];
}

const linearFields = (spec) => [
  choiceField("Search", spec.at("search"), [
    [undefined, "Automatic"], ["first", "First vector of each level"], ["exhaustive", "Exhaustive"],
  ], { hint: "It matters only if a left ideal is not principal, or the order is not respectful. A respectful order puts a generator of each ideal before the nonzero elements of the ideals inside it." }),
  flagField("Self-orthogonal", spec.at("self_orthogonal")),
  rowsField("Start from a code", spec.at("start"), { rows: 2 }),
];

const classicFields = (spec, editor) => [
  flagField("Keep only words with a property of their own", spec.at("words"), {
    on: { weight: "hamming", in: [4] }, after: editor.redraw,
  }),
  spec.at("words").get() && h("div.nested", propertyFields("Each word", spec.at("words"), editor)),
];

function furtherFields(spec, editor) {
  const construction = spec.at("construction");
  const isClassic = construction.get() === "classic";
  const choose = (name) => {
    construction.set(name === "linear" ? undefined : name);
    for (const other of name === "classic" ? LINEAR_ONLY : ["words"]) spec.at(other).set(undefined);
    editor.redraw();
  };
  const options = [["linear", "Linear: Algorithm 4.1"], ["classic", "Classic: word by word, not forced to be linear"]];
  const open = editor.wasOpen || FURTHER.some((name) => spec.at(name).get() !== undefined);
  return h("details", { open },
    h("summary", "Construction, search, start code and limits"),
    h("div.stack",
      choiceField("Construction", construction, options, { value: construction.get() ?? "linear", choose }),
      isClassic ? classicFields(spec, editor) : linearFields(spec),
      h("div.fields",
        textField("Time limit in seconds", spec.at("limits").at("seconds"), { as: AS.decimal, inputmode: "decimal" }),
        textField("Memory limit in MiB", spec.at("limits").at("memory_bytes"), { as: AS.mebibytes, inputmode: "decimal" }))));
}

export function specFields(spec, editor) {
  const [basis, rows] = basisFields(spec, editor);
  return [
    h("div.fields",
      ringField(spec.at("ring"), editor),
      textField("Length", spec.at("length"), { inputmode: "numeric", hint: HINTS.length })),
    propertyFields("A vector x has the property P when", spec.at("property"), editor, HINTS.property),
    h("div.fields",
      textField("Order", spec.at("order"), { as: AS.order, class: "order", hint: HINTS.order }),
      basis,
      spec.at("construction").get() !== "classic" && choiceField("P[0]", spec.at("zero_satisfies"), [
        [undefined, "By the property"], [false, "False: free"], [true, "True: maximal"],
      ], { hint: HINTS.zero })),
    rows,
    furtherFields(spec, editor),
  ];
}
