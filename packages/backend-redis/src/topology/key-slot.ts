export const SLOT_COUNT = 16_384;

const CRC16_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte << 8;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder & 0x8000 ? 0x1021 : 0);
  return remainder;
});

/** Redis Cluster's slot for a key: CRC-16 of its UTF-8, or of the text between its first braces if there is any. */
export function keySlot(key: string): number {
  const open = key.indexOf('{');
  const close = open < 0 ? -1 : key.indexOf('}', open);
  const hashed = close > open + 1 ? key.slice(open + 1, close) : key;
  let checksum = 0;
  for (const byte of Buffer.from(hashed)) checksum = ((checksum << 8) & 0xffff) ^ CRC16_TABLE[(checksum >> 8) ^ byte]!;
  return checksum % SLOT_COUNT;
}
