// A request as a command for a POSIX shell.

import { absolute } from "./api.js";
import { currentKey } from "./key.js";

// Linux takes no single argument of more than 128 KiB.
const LONGEST_ARGUMENT = 30_000;

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** `text` is the JSON body. The key is named by a variable, so the command is safe to share. */
export function curlCommand(where, text) {
  const isLong = text.length > LONGEST_ARGUMENT;
  const lines = [
    isLong && `printf %s ${quoted(text)} |`,
    `curl ${quoted(absolute(where))}`,
    currentKey() && '  -H "Authorization: Bearer $LEXICODE_API_KEY"',
    "  -H 'Content-Type: application/json'",
    isLong ? "  --data-binary @-" : `  --data-raw ${quoted(text)}`,
  ];
  return lines.filter(Boolean).join(" \\\n");
}
