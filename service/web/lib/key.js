// The API key: where the browser keeps it, and the dialog that asks for it.

import { h } from "./dom.js";

const ITEM = "lexicode-key";
let asking = null;

function storages() {
  try {
    return [sessionStorage, localStorage];
  } catch {
    return []; // the browser forbids storage, so the key lasts until the page is reloaded
  }
}

let key = storages().map((storage) => storage.getItem(ITEM)).find(Boolean) ?? "";

export const currentKey = () => key;

function keep(newKey, lasting) {
  key = newKey;
  for (const storage of storages()) storage.removeItem(ITEM);
  if (key) storages()[lasting ? 1 : 0]?.setItem(ITEM, key);
}

function keyDialog(reason) {
  const input = h("input", {
    type: "password", required: true, autocomplete: "off",
    pattern: "\\s*[!-~]+\\s*", title: "A key is ASCII, without spaces",
  });
  const lasting = h("input", { type: "checkbox" });
  const finish = (newKey) => {
    keep(newKey, lasting.checked);
    dialog.close("changed");
  };
  const onsubmit = (event) => {
    event.preventDefault();
    finish(input.value.trim());
  };
  const dialog = h("dialog", { "aria-labelledby": "key-title" },
    h("form.stack", { onsubmit },
      h("h2", { id: "key-title" }, "API key"),
      h("p", reason),
      h("label.field", "Key", input),
      h("label.check", lasting, "Remember it after this tab closes"),
      h("div.row",
        h("button.primary", "Use key"),
        key && h("button", { type: "button", onclick: () => finish("") }, "Forget key"),
        h("button", { type: "button", onclick: () => dialog.close() }, "Close"))));
  return dialog;
}

/** Resolves to whether the key was changed. Requests that fail together share one dialog. */
export function askForKey(reason = "The key stays in this browser, and goes to this service only.") {
  asking ??= new Promise((resolve) => {
    const dialog = keyDialog(reason);
    dialog.addEventListener("close", () => {
      dialog.remove();
      asking = null;
      resolve(dialog.returnValue === "changed");
    });
    document.body.append(dialog);
    dialog.showModal();
  });
  return asking;
}
