import { suggestion } from "../text/format.ts";

/** The part of JSON Schema that Tandem's own schemas use. Users' schemas go to ajv. */
export interface Schema {
  type?: "object" | "array" | "string" | "number" | "integer" | "boolean";
  description?: string;
  default?: unknown;
  enum?: readonly string[];
  pattern?: string;
  /** Shown in the error when `pattern` does not match. */
  examples?: readonly string[];
  minimum?: number;
  maximum?: number;
  minItems?: number;
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: readonly string[];
  additionalProperties?: boolean | Schema;
}

export interface Violation {
  path: string[];
  message: string;
}

/** Every way in which the value breaks the schema, each as a sentence that names the key. */
export function violations(schema: Schema, value: unknown, path: string[] = []): Violation[] {
  const expected = expectation(schema, value);
  if (expected) {
    const got = JSON.stringify(value)?.slice(0, 60) ?? "nothing";
    return [{ path, message: `${path.join(".") || "The value"} must be ${expected}, not ${got}.` }];
  }
  if (Array.isArray(value)) {
    return value.flatMap((item, index) => violations(schema.items ?? {}, item, [...path, `${index}`]));
  }
  if (!isObject(value)) return [];

  const { properties = {}, required = [], additionalProperties = true } = schema;
  const missing = required
    .filter((key) => !Object.hasOwn(value, key))
    .map((key) => ({ path, message: `${[...path, key].join(".")} is missing.` }));
  const wrong = Object.entries(value).flatMap(([key, item]): Violation[] => {
    const rule = Object.hasOwn(properties, key) ? (properties[key] as Schema) : additionalProperties;
    const at = [...path, key];
    if (rule === false) {
      return [{ path: at, message: `Unknown field ${at.join(".")}.${suggestion(key, Object.keys(properties))}` }];
    }
    return rule === true ? [] : violations(rule, item, at);
  });
  return [...wrong, ...missing];
}

/** An object with these properties and no others. */
export function closed(properties: Record<string, Schema>, required: readonly string[] = []): Schema {
  return { type: "object", properties, ...(required.length > 0 && { required }), additionalProperties: false };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function expectation(schema: Schema, value: unknown): string | undefined {
  const { type, pattern, minimum = -Infinity, maximum = Infinity, minItems = 0 } = schema;
  if (schema.enum && !schema.enum.includes(value as string)) return `one of ${schema.enum.join(", ")}`;
  if (type === "object" && !isObject(value)) return "an object";
  if (type === "array" && !Array.isArray(value)) return "a list";
  if (type === "string" && typeof value !== "string") return "text";
  if (type === "boolean" && typeof value !== "boolean") return "true or false";
  if (type === "integer" && !Number.isInteger(value)) return "a whole number";
  if (type === "number" && typeof value !== "number") return "a number";
  if (typeof value === "number" && value < minimum) return `at least ${minimum}`;
  if (typeof value === "number" && value > maximum) return `at most ${maximum}`;
  if (Array.isArray(value) && value.length < minItems) return `a list of at least ${minItems}`;
  if (typeof value === "string" && pattern && !new RegExp(pattern).test(value)) {
    return schema.examples ? `like ${schema.examples.join(" or ")}` : `text that matches ${pattern}`;
  }
  return undefined;
}
