#!/usr/bin/env node
// Generated from src/ by `npm run build`. Do not edit.
import { createRequire } from "node:module";

createRequire(import.meta.url)("./start.cjs");
