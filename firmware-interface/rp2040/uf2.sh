#!/bin/sh
# Turns a flash image into a UF2 file, with the CRC that the boot ROM wants of the second-stage boot: sh uf2.sh image.bin > image.uf2
set -eu
image=$1
blocks=$(($(wc -c < "$image") / 256))

# Little-endian words of 32 bits.
words() {
  for word; do
    for shift in 0 8 16 24; do
      byte=$((word >> shift & 255))
      printf '%b' "\\0$((byte / 64))$((byte / 8 % 8))$((byte % 8))"
    done
  done
}

bytes() { dd if="$1" bs=4 skip=$(($2 / 4)) count=$(($3 / 4)) 2> /dev/null; }

# CRC-32/MPEG-2: polynomial 0x04C11DB7, start 0xFFFFFFFF, not reflected, not inverted.
crc=$((0xFFFFFFFF))
for byte in $(od -An -v -tu1 -N252 "$image"); do
  crc=$((crc ^ byte << 24))
  for _ in 1 2 3 4 5 6 7 8; do
    crc=$(((crc << 1 ^ (crc >> 31) * 0x04C11DB7) & 0xFFFFFFFF))
  done
done

has_family=$((0x2000)) rp2040=$((0xE48BFF56)) block=0
while [ $block -lt $blocks ]; do
  words $((0x0A324655)) $((0x9E5D5157)) $has_family $((0x10000000 + 256 * block)) 256 $block $blocks $rp2040
  if [ $block -eq 0 ]; then
    bytes "$image" 0 252
    words $crc
  else
    bytes "$image" $((256 * block)) 256
  fi
  bytes /dev/zero 0 220
  words $((0x0AB16F30))
  block=$((block + 1))
done
