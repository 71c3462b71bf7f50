// The fields that say what a batch varies. Any other pointer can be varied in the JSON.

import { h } from "../lib/dom.js";
import { isObject } from "../lib/json.js";
import { note } from "../parts/widgets.js";
import { AS, choiceField, textField } from "./fields.js";

const randomFields = (slot, things) => [
  textField(`Number of ${things}`, slot.at("random"), { inputmode: "numeric" }),
  textField(`Seed of the ${things}`, slot.at("seed"), { inputmode: "numeric" }),
];

const rangeFields = (slot, least, most) => [
  textField(least, slot.at("from"), { inputmode: "numeric" }),
  textField(most, slot.at("to"), { inputmode: "numeric" }),
];

function kindOf(value) {
  if (Array.isArray(value)) return "list";
  if (isObject(value)) return "from" in value || "to" in value ? "range" : "random";
  return value;
}

/** `kinds` maps each way to vary the slot to its label, its first value and its fields. */
function variation(label, slot, kinds, editor) {
  const kind = kindOf(slot.get());
  const choose = (other) => {
    slot.set(kinds[other]?.first);
    editor.redraw();
  };
  const options = [[undefined, "As in the spec"], ...Object.entries(kinds).map(([k, own]) => [k, own.label])];
  return h("div.fields.variation",
    choiceField(label, slot, options, { value: kind, choose }), kinds[kind]?.fields?.());
}

export function varyFields(batch, editor) {
  const vary = batch.at("vary");
  const pointers = ["/basis", "/order", "/length", "/property/min"];
  const [basis, order, length, least] = pointers.map((pointer) => vary.at(pointer));
  const random = (slot, things) =>
    ({ label: "Random", first: { random: 100, seed: 1 }, fields: () => randomFields(slot, things) });
  const listed = (slot, name, first) =>
    ({ label: "A list", first, fields: () => textField(name, slot, { as: AS.list, empty: [] }) });
  const range = (slot, names, first) =>
    ({ label: "A range", first, fields: () => rangeFields(slot, ...names) });
  const others = Object.keys(vary.get() ?? {}).filter((pointer) => !pointers.includes(pointer));
  return [
    variation("Bases", basis, { random: random(basis, "bases") }, editor),
    variation("Orders", order, {
      respectful: { label: "Every respectful one", first: "respectful" },
      random: random(order, "orders"),
    }, editor),
    variation("Lengths", length, {
      range: range(length, ["Shortest", "Longest"], { from: 4, to: 12 }),
      list: listed(length, "These lengths", [4, 8, 12]),
    }, editor),
    variation("Minimum weights", least, {
      range: range(least, ["Lowest", "Highest"], { from: 2, to: 6 }),
      list: listed(least, "These weights", [2, 4, 6]),
    }, editor),
    others.length > 0 && note(`The JSON also varies ${others.join(", ")}.`),
  ];
}
