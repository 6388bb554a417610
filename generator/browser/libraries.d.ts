// These builds have no types of their own. The host gives them those of their packages.
declare module "mathjs/lib/browser/math.js";
declare module "nerdamer/all.js";
declare module "@e965/xlsx/dist/xlsx.mini.min.js";
