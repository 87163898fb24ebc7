//! `drive!(module)` follows one line of input. See cases.rs.

macro_rules! drive {
    ($module:ident) => {{
        use supervisors::$module::{Event, Supervisor};
        for event in Event::ALL {
            let bytes = event.name().bytes().map(|byte| format!("{byte:02x}"));
            println!("{}", bytes.collect::<String>());
        }
        let mut supervisor = Supervisor::new();
        let line = std::io::stdin().lines().next().unwrap().unwrap();
        for next in line.split(' ') {
            let before = supervisor.clone();
            for &event in Event::ALL {
                let enabled = supervisor.enabled(event);
                assert!(enabled || !supervisor.step(event));
                let reason = supervisor.refusal(event).map_or(0, |reason| reason as usize);
                assert_eq!(enabled, reason == 0);
                print!("{}", ['1', '0', '0', '-'][reason.min(3)]);
            }
            assert_eq!(supervisor, before);
            let tick = Event::ALL.iter().copied().find(|event| event.name() == "tick");
            let idle = supervisor.idle_ticks();
            assert!(tick.map_or(idle.is_none(), |tick| (idle != Some(0)) == before.enabled(tick)));
            let (mut single, mut passed) = (supervisor.clone(), 0);
            for ticks in 0..32 {
                let mut jumped = supervisor.clone();
                assert_eq!((jumped.advance(ticks), &jumped), (passed, &single));
                let is_steady = |&event: &Event| single.enabled(event) == before.enabled(event);
                assert!(idle.is_some_and(|idle| idle <= ticks) || Event::ALL.iter().take(20).all(is_steady));
                passed += u32::from(tick.is_some_and(|tick| single.step(tick)));
            }
            let choice = supervisor.choose().map_or(-1, |event| event as i64);
            let command = supervisor.next_command().map_or(-1, |event| event as i64);
            println!(" {} {choice} {command}", u8::from(supervisor.must_force()));
            match next.parse::<usize>() {
                Ok(event) => assert!(supervisor.step(Event::ALL[event])),
                Err(_) => supervisor = Supervisor::default(),
            }
        }
    }};
}
