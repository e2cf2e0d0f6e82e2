import { Option } from "commander";

export const parameterOption = (): Option =>
  new Option("--param <key=value>", "set a build option; `scanout list` shows them").argParser(
    (pair: string, earlier: string[] = []) => [...earlier, pair],
  );
