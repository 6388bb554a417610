import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { bin, root, workspace } from "./support/command.js";

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const squeezed = (line) => line.trim().replace(/\s+/g, " ");

/** Each line shown after a command must be in its output, in order. `…` stands for anything. */
function expectSession(space, session) {
  for (const step of session.split(/^\$ /m).slice(1)) {
    const [command, ...shown] = step.replaceAll("\\\n", "").trimEnd().split("\n");
    const { stdout, status } = space.exec(
      "sh",
      "-c",
      `exec 2>&1; ${command.replace("npx vite", "node node_modules/vite/bin/vite.js").replace(/\b(npx )?kermack /g, `"${process.execPath}" "${bin}" `)}`,
    );
    const output = stdout.split("\n").map(squeezed).join("\n");
    const expected = /# exit (\d)/.exec(command)?.[1] ?? 0;
    expect(status, `${command}\n${stdout}`).toBe(Number(expected));
    let from = 0;
    for (const piece of shown.flatMap((line) => squeezed(line).split("…")).filter(Boolean)) {
      from = output.indexOf(piece.trim(), from);
      expect(
        from,
        `${command} should print "${piece}", but printed\n${stdout}`,
      ).toBeGreaterThanOrEqual(0);
    }
  }
}

/** A comment after console.log starts what that line prints. */
function expectProgram(space, program) {
  space.write("example.js", program.replaceAll('"./generated/', '"./compiled/'));
  const { stdout, stderr, status } = space.exec(process.execPath, "example.js");
  expect(status, stderr).toBe(0);
  const shown = [...program.matchAll(/^console\.log\(.*\); \/\/ ([^…\n]*)/gm)].map(
    (match) => match[1],
  );
  expect(
    stdout
      .split("\n")
      .slice(0, shown.length)
      .map((line, at) => line.slice(0, shown[at].length)),
  ).toEqual(shown);
}

test.each(pages)("the examples and links of %s work", (page) => {
  const text = readFileSync(join(root, page), "utf8");
  const space = workspace({ "package.json": '{ "type": "module" }', "node_modules/.keep": "" });
  const links = {
    specs: "specs",
    examples: "examples",
    compiled: "dist/generated",
    "node_modules/kermack": ".",
    "node_modules/vite": "node_modules/vite",
  };
  for (const [name, target] of Object.entries(links))
    symlinkSync(join(root, target), space.path(name), "junction");
  for (const [, language, name, body] of text.matchAll(/^```(\w+)(?: (\S+))?\n([^]*?)^```/gm)) {
    if (name) space.write(name, body);
    if (language === "console") expectSession(space, body);
    if (language === "js" && !name) expectProgram(space, body);
    if (language === "epi" && !name?.endsWith(".claims")) {
      space.write("example.epi", body);
      expect(space.run("check", name ?? "example.epi")).toMatchObject({ status: 0, stderr: "" });
    }
  }
  for (const [, target] of text.matchAll(/\]\((?!https?:)([^)#\s]+)[)#]/g))
    expect(existsSync(join(root, dirname(page), target)), target).toBe(true);
});
