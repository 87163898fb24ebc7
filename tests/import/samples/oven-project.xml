<?xml version="1.0" encoding="UTF-8"?>
<Automata name="Bakery" comment="An oven that must not burn">
<Automaton name="Oven" type="Plant">
<Events>
<Event id="0" label="heat"/>
<Event id="1" label="boost"/>
<Event id="2" label="cool" controllable="false"/>
</Events>
<States>
<State id="0" name="Cold" initial="true" accepting="true"/>
<State id="1" name="Hot"/>
<State id="2" name="Burning" forbidden="true"/>
</States>
<Transitions>
<Transition source="0" dest="1" event="0"/>
<Transition source="1" dest="2" event="1"/>
<Transition source="1" dest="0" event="2"/>
<Transition source="2" dest="0" event="2"/>
</Transitions>
</Automaton>
</Automata>
