import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { EXPORTED } from "../support/sbml.js";

const VALIDATE = `import libsbml
document = libsbml.readSBML("m.xml")
document.checkConsistency()
problems = [document.getError(at) for at in range(document.getNumErrors())]
print(document.getLevel(), document.getVersion(), [one.getMessage() for one in problems if one.isError() or one.isFatal()])`;

test.each(Object.keys(EXPORTED))("libSBML finds no error in the export of %s", (name) => {
  const { run, exec } = workspace({ "m.epi": EXPORTED[name] });
  expect(run("export", "m.epi", "--out", "m.xml").status).toBe(0);
  expect(exec("/usr/bin/python3", "-c", VALIDATE).stdout).toBe("3 2 []\n");
});
