// A request as a form and as JSON, kept in step with each other and with the address.

import { curlCommand } from "../lib/curl.js";
import { fill, h } from "../lib/dom.js";
import { isObject, oneLine, parsed, pretty } from "../lib/json.js";
import { remember } from "../lib/links.js";
import { abridged } from "../parts/notation.js";
import { actionButton, alertBox, capitalized, card, copyable } from "../parts/widgets.js";
import { Slot, showErrors } from "./fields.js";
import { ringPreview } from "./previews.js";

const TYPING_PAUSE_MS = 300;
const LONGEST_LINK = 100_000;
const CONTROLS = "input, select, textarea, button, summary";

/** The service reads field names in any letter case, so the form must find them too. */
function withPlainNames(value) {
  if (Array.isArray(value)) return value.map(withPlainNames);
  if (!isObject(value)) return value;
  const plain = (name) => (name.startsWith("/") ? name : name.trim().toLowerCase().replace(/[\s-]+/g, "_"));
  return Object.fromEntries(Object.entries(value).map(([k, v]) => [plain(k), withPlainNames(v)]));
}

/**
 * `kind` says what is edited:
 * - `parameter`: the part of the address that holds the request; `first`: the request without it
 * - `fields(slot, editor)`: the form; `ringOf(body)`: its ring, or else `aside`: a card in the ring's place
 * - `predict(body, text, signal)`: a sentence on its cost, or a thrown `Problem`
 * - `verb`, `route`, `submit(text)`: the button's label, the route for curl, and the button's work
 *
 * The JSON text is what is sent, so the service sees pasted JSON exactly as it was typed.
 */
export class Editor {
  ring = null;
  wasOpen = false;
  #body;
  #timer;
  #checking;

  constructor(kind, query, signal) {
    Object.assign(this, { kind, signal });
    this.fields = h("div.stack", { oninput: () => this.#formChanged() });
    this.json = h("textarea.json", {
      "aria-label": "The request as JSON", spellcheck: "false", autocapitalize: "off", wrap: "off",
      oninput: () => this.#jsonChanged(),
    });
    this.cost = h("p.cost", { role: "status" });
    this.faults = h("div.stack");
    this.curl = h("div");
    this.preview = ringPreview(signal);
    this.button = actionButton(kind.verb, () => this.#submit(), this.faults, { class: "primary" });
    signal.addEventListener("abort", () => this.#stopChecking());

    const given = query.get(kind.parameter) ?? JSON.stringify(kind.first);
    const isPlain = JSON.stringify(parsed(given)) === given;
    this.#body = structuredClone(kind.first);
    this.json.value = isPlain ? pretty(parsed(given)) : given;
    this.#jsonChanged(0);
  }

  get element() {
    const onkeydown = ({ key, target }) => {
      if (key === "Enter" && target.matches("input:not([type=checkbox])")) this.button.click();
    };
    return h("div.columns.editor",
      h("section.card.stack.form", { "aria-label": "The request", onkeydown },
        this.fields, this.faults, h("div.submit", this.cost, this.button)),
      this.kind.aside ?? h("section.card", { "aria-label": "The ring" }, this.preview.element),
      card("The same request as JSON", this.json),
      card("The same request with curl", this.curl));
  }

  /** Draws the form anew after a field has changed its shape. The focus stays in its place. */
  redraw = () => {
    const place = [...this.fields.querySelectorAll(CONTROLS)].indexOf(document.activeElement);
    this.#draw();
    const controls = this.fields.querySelectorAll(CONTROLS);
    controls[Math.min(place, controls.length - 1)]?.focus();
    this.#formChanged();
  };

  #draw() {
    this.wasOpen = this.fields.querySelector("details")?.open ?? false;
    const whole = new Slot(() => this.#body, (body) => (this.#body = body), "");
    fill(this.fields, this.kind.fields(whole, this));
    this.#showDefaultOrder();
  }

  #showDefaultOrder() {
    const order = this.ring ? abridged(this.ring.default_order, 16, " < ").join("") : "";
    this.fields.querySelector(".order")?.setAttribute("placeholder", order);
  }

  #formChanged() {
    this.json.value = pretty(this.#body);
    this.#changed();
  }

  #jsonChanged(delay) {
    const body = parsed(this.json.value);
    if (isObject(body)) this.#body = withPlainNames(body);
    this.#draw();
    this.#changed(delay);
  }

  #changed(delay = TYPING_PAUSE_MS) {
    this.json.rows = Math.min(Math.max(this.json.value.split("\n").length + 1, 5), 20);
    fill(this.curl, copyable("the curl command", curlCommand(this.kind.route, this.#text(oneLine))));
    this.cost.ariaBusy = "true";
    this.#stopChecking();
    this.#timer = setTimeout(() => this.#check(), delay);
  }

  #stopChecking() {
    clearTimeout(this.#timer);
    this.#checking?.abort();
  }

  /** The JSON in another layout, unless the user has typed it their own way. */
  #text(layout) {
    return this.json.value === pretty(this.#body) ? layout(this.#body) : this.json.value;
  }

  #remember() {
    const text = this.#text(JSON.stringify);
    const isKept = text.length <= LONGEST_LINK && text !== JSON.stringify(this.kind.first);
    remember({ [this.kind.parameter]: isKept ? text : null });
  }

  async #check() {
    this.#checking = new AbortController();
    const { signal } = this.#checking;
    this.#remember();
    const ring = await this.preview.update(this.kind.ringOf?.(this.#body));
    if (signal.aborted) return;
    this.ring = ring;
    this.#showDefaultOrder();
    try {
      fill(this.cost, await this.kind.predict(this.#body, this.json.value, signal));
      this.#showErrors([]);
    } catch (error) {
      if (signal.aborted) return;
      if (!error.errors) throw error;
      const isRefused = error.status === 400 || error.status === 422;
      fill(this.cost, isRefused ? "The request has an error." : `No prediction: ${error.message}`);
      this.#showErrors(isRefused ? error.errors : []);
    }
    this.cost.ariaBusy = null;
  }

  #showErrors(errors) {
    fill(this.faults, showErrors(this.fields, errors).map(({ pointer, message }) =>
      alertBox(pointer ? [h("code", pointer), `: ${message}`] : capitalized(message))));
  }

  async #submit() {
    this.#stopChecking();
    this.#remember();
    try {
      await this.kind.submit(this.json.value);
    } catch (error) {
      if (error.status !== 422) throw error;
      this.#showErrors(error.errors);
      fill(this.cost, "The request has an error.");
      this.fields.querySelector("[aria-invalid]")?.focus();
    } finally {
      this.cost.ariaBusy = null;
    }
  }
}
