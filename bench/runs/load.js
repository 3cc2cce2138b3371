// Prints the CPU time of the whole process so far, in milliseconds. The await is for the transform.

await null;
const { user, system } = process.cpuUsage();
console.log((user + system) / 1000);
