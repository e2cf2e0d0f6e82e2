#!/usr/bin/env node
// The package ships as TypeScript, and so do users' designs: one loader serves both.
import { register } from "tsx/esm/api";

process.setSourceMapsEnabled(true);
register();
await import("./main.ts");
