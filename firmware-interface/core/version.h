/* What follows from the protocol version, which the Makefile names for each board. */
#ifndef VERSION_H
#define VERSION_H

#if PROTOCOL_VERSION == 1
enum { ARMS = 1, LINKS = 1, TELEMETRY_PERIOD_MS = 5, FRAME_MAX_DECODED = 48 };
#elif PROTOCOL_VERSION == 2
enum { ARMS = 4, LINKS = 2, TELEMETRY_PERIOD_MS = 1, FRAME_MAX_DECODED = 96 };
#else
#error "Compile with -DPROTOCOL_VERSION=1 or 2."
#endif

#endif
