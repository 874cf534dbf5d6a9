import { messageOf } from "../../system/errors.ts";
import { loadPackage } from "../../system/loading/packages.ts";
import { lineOfKey, parseYaml } from "../../system/parsing/parsers.ts";
import { isObject } from "../../system/parsing/schema.ts";
import { FileError, parseJson, readUserFile } from "../../system/parsing/user-files.ts";
import type { Validator } from "../json-answer.ts";

/** The schema goes to the worker as text and is enforced here, since each worker accepts a different subset itself. */
export interface UserSchema {
  text: string;
  validate: Validator;
}

export async function loadUserSchema(file: string): Promise<UserSchema> {
  const source = readUserFile(file);
  const schema = /\.ya?ml$/i.test(file) ? await parseYaml(source, file) : parseJson(source, file);
  if (!isObject(schema)) throw new FileError(file, 1, "a JSON Schema must be an object.");
  const { $schema: dialect, $async: _, ...rules } = schema;
  if (dialect !== undefined && !/draft-07|2020-12/.test(String(dialect))) {
    throw new FileError(file, lineOfKey(source, ["$schema"]), "Tandem reads JSON Schema draft-07 and 2020-12.");
  }
  // With no `$schema`, a list under `items` can only be draft-07.
  const isOld = dialect ? String(dialect).includes("draft-07") : JSON.stringify(rules).includes('"items":[');
  const Ajv = isOld ? (await loadPackage("ajv")).Ajv : (await loadPackage("ajv/dist/2020")).Ajv2020;
  try {
    const check = new Ajv({ strict: false, allErrors: true, validateFormats: false, logger: false }).compile(rules);
    return {
      text: JSON.stringify(schema),
      validate: (value) =>
        check(value)
          ? []
          : (check.errors ?? []).map((error) => `${error.instancePath || "The value"} ${error.message}.`),
    };
  } catch (error) {
    const path = /data((?:\/[^\s/]+)+)/.exec(messageOf(error))?.[1]?.split("/").slice(1) ?? [];
    throw new FileError(
      file,
      lineOfKey(source, path),
      `this is not a valid JSON Schema: ${messageOf(error).replace("schema is invalid: ", "").split(", data")[0]}.`,
    );
  }
}
