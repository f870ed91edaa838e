// What the boot ROM does with a UF2 file, and what it asks of the flash before it runs it.
const BLOCK_BYTES = 512;
const PAGE_BYTES = 256;
const FLASH = 0x10000000;
const HAS_FAMILY = 0x2000;
const RP2040_FAMILY = 0xe48bff56;

export const BOOT2_BYTES = 256;

/** The flash's bytes. The ROM ignores a block that is not just so, and then never restarts. */
export function readUf2(file) {
  const blocks = file.length / BLOCK_BYTES;
  const flash = Buffer.alloc(blocks * PAGE_BYTES);
  for (let number = 0; number < blocks; number++) {
    const block = file.subarray(number * BLOCK_BYTES, (number + 1) * BLOCK_BYTES);
    const header = [0x0a324655, 0x9e5d5157, HAS_FAMILY, FLASH + number * PAGE_BYTES, PAGE_BYTES, number, blocks, RP2040_FAMILY];
    if (header.some((word, i) => block.readUInt32LE(4 * i) !== word) || block.readUInt32LE(BLOCK_BYTES - 4) !== 0x0ab16f30) {
      throw new Error(`Block ${number} of the UF2 file is not one that the boot ROM takes.`);
    }
    block.copy(flash, number * PAGE_BYTES, 32, 32 + PAGE_BYTES);
  }
  if (crc(flash.subarray(0, BOOT2_BYTES - 4)) !== flash.readInt32LE(BOOT2_BYTES - 4)) {
    throw new Error('The second-stage boot has the wrong CRC.');
  }
  return flash;
}

function crc(bytes) {
  let remainder = -1;
  for (const byte of bytes) {
    remainder ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) {
      remainder = (remainder << 1) ^ (remainder < 0 ? 0x04c11db7 : 0);
    }
  }
  return remainder;
}
