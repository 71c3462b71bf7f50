// The fields of a property, in any of its forms and to any depth.

import { h } from "../lib/dom.js";
import { weightName } from "../parts/notation.js";
import { button, capitalized } from "../parts/widgets.js";
import { AS, choiceField, rowsField, textField } from "./fields.js";

const FORMS = [
  ["weight", "Its weight meets conditions"],
  ["isotropic", "It is isotropic: x·x = 0"],
  ["sum_in_ideal", "Its entries sum into an ideal"],
  ["in_span", "It lies in a span"],
  ["all", "All of these hold"],
  ["any", "Any of these holds"],
  ["not", "This does not hold"],
];
export const WEIGHTS = ["hamming", "lee", "euclidean", "homogeneous", "rank", "units"];

export const someProperty = () => ({ weight: "hamming", min: 3 });

const formOf = (property) =>
  FORMS.map(([name]) => name).find((name) => property?.[name] !== undefined) ?? "weight";

/** A property of another form. A combination takes the old one in, so that nothing is retyped. */
function reshaped(property, form) {
  const members = property?.all ?? property?.any ?? [property ?? someProperty()];
  return {
    weight: [members[0], property?.not].find((member) => member?.weight) ?? someProperty(),
    isotropic: { isotropic: true },
    sum_in_ideal: { sum_in_ideal: 0 },
    in_span: { in_span: [] },
    all: { all: members },
    any: { any: members },
    not: { not: property ?? someProperty() },
  }[form];
}

function weightFields(slot, editor) {
  const weight = slot.at("weight");
  const isListed = Array.isArray(weight.get());
  const choose = (name) => {
    const { weights } = editor.ring ?? {};
    weight.set(name === "list" ? [...(weights?.[weight.get()] ?? weights?.hamming ?? [0, 1])] : name);
    if (isListed || name === "list") editor.redraw(); // a new menu would forget what is being typed
  };
  const options = [
    ...WEIGHTS.map((name) => [name, capitalized(weightName(name))]),
    ["list", "A value for each element"],
  ];
  return [
    h("div.fields.conditions",
      choiceField("Weight", weight, options, { value: isListed ? "list" : weight.get() ?? "", choose }),
      textField("At least", slot.at("min")),
      textField("At most", slot.at("max")),
      textField("Multiple of", slot.at("multiple_of")),
      textField("One of", slot.at("in"), { as: AS.list })),
    isListed && textField("Weights of the elements 0, 1, 2, …", weight, { as: AS.list, empty: [] }),
  ];
}

function memberFields(list, editor) {
  const members = Array.isArray(list.get()) ? list.get() : [];
  const change = (others) => {
    list.set(others);
    editor.redraw();
  };
  const removal = (i) => members.length > 1 && button("Remove", () => change(members.toSpliced(i, 1)),
    { class: "small quiet removal", "aria-label": `Remove condition ${i + 1}` });
  return [
    members.map((_, i) =>
      h("div.nested", propertyFields(`Condition ${i + 1}`, list.at(i), editor), removal(i))),
    h("div", button("Add a condition", () => change([...members, someProperty()]), { class: "small" })),
  ];
}

export function propertyFields(label, slot, editor, hint) {
  const form = formOf(slot.get());
  const choose = (other) => {
    slot.set(reshaped(slot.get(), other));
    editor.redraw();
  };
  const details = {
    weight: () => weightFields(slot, editor),
    isotropic: () => null,
    sum_in_ideal: () => textField("Generator g of the left ideal Rg", slot.at(form), { empty: "" }),
    in_span: () => rowsField("Rows of the span", slot.at(form), { empty: [] }),
    all: () => memberFields(slot.at(form), editor),
    any: () => memberFields(slot.at(form), editor),
    not: () => h("div.nested", propertyFields("Negated condition", slot.at(form), editor)),
  };
  return h("div.stack", choiceField(label, slot, FORMS, { value: form, choose, hint }), details[form]());
}
