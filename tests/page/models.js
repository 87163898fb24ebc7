// Small models for what the examples do not have.

/** Inputs, groups, dwell times, a timer of the controller, a pause, a spec, and several first states. */
export const PUMPS = `
tick = 500 ms;
input stop: bool;
input level: 0..2 = 0;

group Station(may_run: bool) {
    input ready: bool = false;
    plant Pump {
        event start in [1, inf] prohibitible;
        event halt prohibitible forcible;
        event warm in [2 s, 2 s] internal paused when level == 0;

        activity Off marked { start -> Cold; }
        activity Cold { warm -> Hot; halt -> Off; }
        activity Hot { halt -> Off; }
        initially Off or Hot;
    }
    output running = not Pump.Off;
    require armed: Pump.start only when ready and may_run for 1 s;
    require stops: leave running and stop within 0 ticks;
}

group North = Station(level > 0);
group South = Station(level > 1);

spec Turns {
    state NorthNext initial { North.Pump.start -> SouthNext; }
    state SouthNext { South.Pump.start -> NorthNext; }
}

require never North.Pump.Hot and South.Pump.Hot and level == 0;
`;

/** Waits of millions of ticks. */
export const KETTLE = `
tick = 1 ms;
event heat in [1 min, inf] prohibitible forcible;
event boil in [2 h, 3 h];
plant Kettle {
    activity Cold initial { heat -> Heating; }
    activity Heating { boil -> Hot; }
    activity Hot marked {}
}
require tea: reach Kettle.Hot within 4 h;
`;

/** Its guards differ by 1 near 2^62, where neighbouring floats are 512 apart. */
export const WIDE = `
untimed;
event flip, odd, exact, rounded prohibitible;
plant P {
    var n: -2147483647..2147483647 = 2147483647;
    activity A initial marked {
        flip do n = 0 - n -> B;
        odd when n * n % 2 == 1;
        exact when n * n == 4611686014132420609;
        rounded when n * n == 4611686014132420608;
    }
    activity B marked { flip do n = 2147483647 - n * n % 2 -> A; }
}
`;

/** `tick` moves a component, and a heartbeat runs. */
export const BLINKER = `
event beat in [1, inf] prohibitible forcible;
plant Lamp { activity Dark initial marked { tick -> Lit; beat; } activity Lit marked { tick -> Dark; beat; } }
require pulse: beat within 5 ticks after beat;
`;
