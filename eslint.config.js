import js from "@eslint/js";
import tseslint from "typescript-eslint";

// Imports run one way: each layer may use only those after it.
const layers = ["cli", "sim", "gen", "hdl/systems", "hdl/video", "hdl/memory", "hdl/lib", "hdl/core"];

const above = (layer) => {
  const folders = layers.slice(0, layers.indexOf(layer)).map((path) => path.split("/").at(-1));
  return {
    regex: `^(\\.\\./)+(hdl/)?(${folders.join("|")})/`,
    message: `Imports run ${layers.join(" > ")}.`,
  };
};
const noPackages = { regex: "^[^.]", message: "hdl/ uses no Node API and no package." };
const noCircuit = {
  regex: "/(hdl|gen|drivers)/",
  allowTypeImports: true,
  message: "A reference model shares no code with the circuit or its driver.",
};
const restrict = (files, patterns) => ({
  files: [files],
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
});

export default tseslint.config(
  { ignores: ["out/", "types/", "gen/rtl/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: { process: "readonly", URL: "readonly" } } },
  {
    files: ["{hdl,gen,sim,cli,examples}/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      // `if (signal)` is always true in JavaScript, and only a type-aware rule can see it.
      "@typescript-eslint/strict-boolean-expressions": [
        "error",
        { allowNullableString: true, allowNullableBoolean: true, allowNullableNumber: true },
      ],
      "@typescript-eslint/no-floating-promises": "error",
    },
  },
  ...layers
    .slice(1)
    .map((layer) =>
      restrict(`${layer}/**`, [above(layer), ...(layer.startsWith("hdl") ? [noPackages] : [])]),
    ),
  restrict("sim/models/**", [above("sim"), noCircuit]),
  { files: ["hdl/**"], rules: { "no-restricted-globals": ["error", "process", "Buffer", "require"] } },
);
