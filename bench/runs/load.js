// Imports a module, and prints the CPU time of the whole process so far, in milliseconds.

const [specifier] = process.argv.slice(2);
if (specifier) await import(specifier);
const { user, system } = process.cpuUsage();
console.log((user + system) / 1000);
