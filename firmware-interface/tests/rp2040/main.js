// node main.js pico-board.uf2
// Runs the image for tests/HilBench.Firmware.Tests. Each line of input is an order in JSON, and gets a line of news.
// If the image does what the real chip would not bear, the process ends and says why.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { Pico } from './pico.js';
import { readUf2 } from './uf2.js';

const flash = readUf2(readFileSync(process.argv[2]));
let pico;
createInterface({ input: process.stdin }).on('line', (line) => {
  const order = JSON.parse(line);
  pico = order.powersUp ? new Pico(flash) : pico;
  process.stdout.write(JSON.stringify(pico.run(order)) + '\n');
});
