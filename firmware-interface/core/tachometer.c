#include "tachometer.h"

#define STANDSTILL_TICKS 500000UL /* 250 ms */

void tachometer_add(struct tachometer *tachometer, struct edges edges)
{
    tachometer->now += (uint16_t)(edges.now - (uint16_t)tachometer->now);
    if (edges.count == 0) {
        return;
    }

    tachometer->last_edge = tachometer->now - (uint16_t)(edges.now - edges.last_at);
    if (tachometer->turning) {
        tachometer->new_periods += edges.count;
    } else {
        tachometer->turning = true;
        tachometer->first_edge = tachometer->last_edge;
    }
}

uint32_t tachometer_take_period(struct tachometer *tachometer)
{
    uint16_t count = tachometer->new_periods;
    if (count > 0) {
        tachometer->period = (tachometer->last_edge - tachometer->first_edge + count / 2) / count;
        tachometer->first_edge = tachometer->last_edge;
        tachometer->new_periods = 0;
        return tachometer->period;
    }

    uint32_t silence = tachometer->now - tachometer->last_edge;
    if (silence >= STANDSTILL_TICKS) {
        tachometer->turning = false;
        tachometer->period = 0;
    }
    if (tachometer->period == 0) {
        return PERIOD_STILL;
    }
    return silence > tachometer->period ? silence : tachometer->period;
}
