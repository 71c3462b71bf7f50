// Form fields that edit a JSON value in place, and the service's errors shown beside them.
//
// Fields check nothing: what the user types goes to the service, which has the only copy of the
// rules. Each field carries the JSON pointer by which the service's errors name it.

import { fill, h, newId } from "../lib/dom.js";
import { isObject, parsed } from "../lib/json.js";
import { capitalized } from "../parts/widgets.js";

/** A member of a JSON object or list. Setting it to undefined removes it. */
export class Slot {
  constructor(get, set, pointer) {
    Object.assign(this, { get, set, pointer });
  }

  /** A member of this slot's object. The object is made when a member is first set. */
  at(name) {
    const set = (value) => {
      if (!isObject(this.get()) && !Array.isArray(this.get())) this.set({});
      if (value === undefined) delete this.get()[name];
      else this.get()[name] = value;
    };
    const escaped = String(name).replaceAll("~", "~0").replaceAll("/", "~1");
    return new Slot(() => this.get()?.[name] ?? undefined, set, `${this.pointer}/${escaped}`);
  }
}

const asText = (value) => (typeof value === "string" ? value : JSON.stringify(value));
const listText = (separator) => (value) =>
  Array.isArray(value) ? value.map(asText).join(separator) : asText(value);
const scalar = (text) => (/^\d{1,15}$/.test(text) ? Number(text) : text);
const decimal = (text) => (/^\d*\.?\d+$/.test(text) ? Number(text) : text);

function readRows(text) {
  const pasted = parsed(text);
  if (Array.isArray(pasted) && pasted.every(Array.isArray)) return pasted;
  return text.split("\n").map((line) => line.trim()).filter(Boolean);
}

/** How typed text and JSON turn into each other. */
export const AS = {
  text: { read: (text) => text, show: asText },
  scalar: { read: scalar, show: asText },
  decimal: { read: decimal, show: asText },
  list: {
    read: (text) => text.replace(/\s*\/\s*/g, "/").split(/[\s,;]+/).filter(Boolean).map(scalar),
    show: listText(", "),
  },
  order: { read: (text) => text, show: listText(" < ") },
  mebibytes: {
    read: (text) => (typeof decimal(text) === "number" ? Math.round(text * 2 ** 20) : text),
    show: (value) => asText(typeof value === "number" ? value / 2 ** 20 : value),
  },
  block: { read: (text) => text, show: asText, isTall: true },
  sequences: { read: (text) => text.split(/[\s,;]+/).filter(Boolean), show: listText("\n"), isTall: true },
  rows: {
    isTall: true,
    read: readRows,
    show: (value) => (Array.isArray(value) ? value.map(listText(", ")).join("\n") : asText(value)),
  },
};

function labelled(label, control, pointer, hint) {
  const notes = h("div", { id: newId() }, hint && h("p.note", hint), h("p.error"));
  control.id = newId();
  control.setAttribute("aria-describedby", notes.id);
  return h("div.field", { "data-pointer": pointer },
    h("label", { for: control.id }, label), control, notes);
}

/** Emptying the field sets its slot to `empty`, which by default removes the member. */
export function textField(label, slot, { as = AS.scalar, hint, empty, ...attributes } = {}) {
  const oninput = () => {
    const text = control.value.trim();
    slot.set(text ? as.read(text) : empty);
  };
  const control = h(as.isTall ? "textarea" : "input", {
    oninput, autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...attributes,
  });
  control.value = slot.get() === undefined ? "" : as.show(slot.get());
  return labelled(label, control, slot.pointer, hint);
}

export const rowsField = (label, slot, options) =>
  textField(label, slot, {
    as: AS.rows, rows: 4, wrap: "off", hint: "A row on each line, as 0123 or as 0, 1, u, u+1.", ...options,
  });

/** `options` are pairs of a value and its label. A value that is none of them is shown as it is. */
export function choiceField(label, slot, options, { hint, value = slot.get(), choose = slot.set } = {}) {
  const all = options.some(([own]) => own === value) ? options : [...options, [value, asText(value)]];
  const control = h("select", { oninput: () => choose(all[control.selectedIndex][0]) },
    all.map(([own, text]) => h("option", { selected: own === value }, text)));
  return labelled(label, control, slot.pointer, hint);
}

export function flagField(label, slot, { on = true, after } = {}) {
  const oninput = () => {
    slot.set(control.checked ? structuredClone(on) : undefined);
    after?.();
  };
  const control = h("input", { type: "checkbox", checked: Boolean(slot.get()), oninput });
  const field = labelled(label, control, slot.pointer);
  field.classList.add("flag");
  return field;
}

/** "/2/0", the rest of a pointer below a field, as "Row 3, entry 1: ". */
function placeWithin(rest, isMatrix) {
  if (!rest) return "";
  const steps = rest.slice(1).split("/");
  const names = isMatrix ? ["row", "entry"] : ["entry"];
  if (steps.length > names.length || steps.some((step) => !/^\d+$/.test(step))) return `${rest}: `;
  return `${steps.map((step, i) => `${names[i]} ${Number(step) + 1}`).join(", ")}: `;
}

/** Shows each error at the field nearest to its pointer. Returns those that have no field. */
export function showErrors(form, errors) {
  for (const message of form.querySelectorAll(".error")) fill(message);
  for (const control of form.querySelectorAll("[aria-invalid]")) control.ariaInvalid = null;
  const fields = [...form.querySelectorAll("[data-pointer]")];
  return errors.filter(({ pointer, message }) => {
    const field = fields
      .filter(({ dataset }) => `${pointer}/`.startsWith(`${dataset.pointer}/`))
      .sort((a, b) => a.dataset.pointer.length - b.dataset.pointer.length)
      .at(-1);
    if (!field) return true;
    const control = field.querySelector("input, select, textarea");
    const rest = pointer.slice(field.dataset.pointer.length);
    fill(field.querySelector(".error"),
      capitalized(placeWithin(rest, control.tagName === "TEXTAREA") + message));
    control.ariaInvalid = "true";
    field.closest("details")?.setAttribute("open", "");
    return false;
  });
}
