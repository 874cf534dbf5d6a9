import type { Claim } from "../../src/contract/review.ts";

const TOTAL = `export function total(items) {
  return items.reduce((sum, item) => sum + item.price, 0);
}
`;

/** The sample repository's first commit. */
export const SAMPLE: Record<string, string> = {
  "cart.js": TOTAL,
  "package.json": '{ "type": "module" }\n',
  "check.js": `import assert from "node:assert";
import * as cart from "./cart.js";

assert.equal(cart.total([{ price: 2 }, { price: 3 }]), 5);
if (cart.mean) assert.equal(cart.mean([]), 0);
`,
};

/** A change with a defect, the finding that a reviewer should make of it, and a command that fixes it. */
export const BUGGY_CART = `${TOTAL}export function mean(items) {
  return total(items) / items.length;
}
`;

export const FINDING: Claim = {
  severity: "high",
  title: "Mean of an empty cart is NaN",
  body: "An empty cart has length zero, so this divides 0 by 0.",
  recommendation: "return 0 for an empty cart.",
  confidence: 0.9,
  file: "cart.js",
  line_start: 5,
  line_end: 5,
  quote: "return total(items) / items.length;",
};

export const FIX = `node -e "const fs = require('fs'); fs.writeFileSync('cart.js', fs.readFileSync('cart.js', 'utf8').replace('return total', 'return items.length && total'))" --input-type=commonjs`;

/** A command that writes a test of the finding, and the answer of a prover that has run it and `FIX`. */
export const TEST = `printf '%s\\n' 'import assert from "node:assert";' 'import { mean } from "./cart.js";' '' 'assert.equal(mean([]), 0);' > mean.test.js`;
export const PROOF = {
  reproduced: true,
  reason: "The mean of no items is NaN.",
  command: "node mean.test.js",
  test_files: ["mean.test.js"],
};
