import { diagnosticsPage } from "../dist/generator/diagnostics/explain.js";
import { writeOutput } from "../dist/generator/node/output-file.js";

writeOutput("docs/diagnostics.md", [diagnosticsPage()], { force: true });
