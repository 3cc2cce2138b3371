// Prints the CPU time of each turn of a loop of awaits, in nanoseconds, once the engine has compiled it.

const [name, turns = 2_000_000] = process.argv.slice(2);

async function double(number) {
  const value = await number;
  return value * 2;
}

async function fail() {
  await Promise.reject(new Error('Refused'));
}

const LOOPS = {
  async bare(count) {
    let sum = 0;
    for (let turn = 0; turn < count; turn++) sum += await turn;
    return sum;
  },
  async calls(count) {
    let sum = 0;
    for (let turn = 0; turn < count; turn++) sum += await double(turn);
    return sum;
  },
  async failures(count) {
    for (let turn = 0; turn < count; turn++) {
      try {
        await fail();
      } catch {}
    }
  },
};

for (let round = 0; round < 20; round++) await LOOPS[name](turns / 100);
const before = process.cpuUsage();
await LOOPS[name](Number(turns));
const { user, system } = process.cpuUsage(before);
console.log(((user + system) * 1000) / turns);
