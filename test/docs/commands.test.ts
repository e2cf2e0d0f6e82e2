import { readdirSync, readFileSync } from "node:fs";
import { Command } from "commander";
import { expect, test } from "vitest";

const program = new Command();
for (const file of readdirSync("cli/commands"))
  (await import(`../../cli/commands/${file.replace(/\.ts$/, "")}.ts`)).register(program);
const sections = readFileSync("docs/commands.md", "utf8").split(/^## /m);

test.each(program.commands.map((command) => [command.name(), command] as const))(
  "docs/commands.md has %s and each of its flags",
  (name, { options }) => {
    const section = sections.find((text) => text.split("\n")[0].split(", ").includes(name));
    expect(section).toContain(`scanout ${name}`);
    for (const { short, long } of options) expect(section).toMatch(new RegExp(`${short ?? long}[ \`\\]]`));
  },
);
