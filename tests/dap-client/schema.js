// Checks messages against the protocol's schema, which is made to refuse the keys it does not name:
// as it stands, it would pass a misspelt optional field.

import { readFileSync } from "node:fs";
import Ajv from "ajv-draft-04";

const { definitions } = JSON.parse(readFileSync(process.env.DAP_SCHEMA, "utf8"));

/** Merges `allOf`, whose parts would otherwise refuse each other's keys. */
function flatten(schema) {
  if (!schema.allOf) return schema;
  const parts = schema.allOf.map((part) => flatten(definitions[part.$ref?.split("/").pop()] ?? part));
  return {
    type: "object",
    properties: Object.assign({}, ...parts.map((part) => part.properties)),
    required: [...new Set(parts.flatMap((part) => part.required ?? []))],
  };
}

function close(open) {
  const schema = { ...flatten(open) };
  if (schema.items) schema.items = close(schema.items);
  if (schema.properties) {
    schema.properties = closeEach(schema.properties);
    schema.additionalProperties ??= false;
  }
  return schema;
}

function closeEach(schemas) {
  return Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [name, close(schema)]));
}

const ajv = new Ajv({ strict: false, validateSchema: false, validateFormats: false, allErrors: true });
ajv.addSchema({ definitions: closeEach(definitions) }, "dap");

function definitionOf({ type, event, command, success }) {
  const capitalised = (name) => name[0].toUpperCase() + name.slice(1);
  if (type === "event") return `${capitalised(event)}Event`;
  if (!success) return "ErrorResponse";
  return command.startsWith("segue/") ? "Response" : `${capitalised(command)}Response`;
}

/** What is wrong with a message from the adapter, as a list of sentences. */
export function faultsOf(message) {
  const name = definitionOf(message);
  const validate = ajv.getSchema(`dap#/definitions/${name}`);
  if (!validate) return [`the protocol has no ${name}`];
  const describe = (it) => `${name}${it.instancePath} ${it.message} ${JSON.stringify(it.params)}`;
  return validate(message) ? [] : validate.errors.map(describe);
}
