<?xml version="1.0" encoding="utf-8"?>
<nta>
	<declaration>// Trains share a bridge. The gate has just enough time to halt one that comes second.
const int N = 3;
typedef int[0,N-1] id_t;
chan near[N], halt[N], gone;
urgent chan go[N];
int[0,N] on_bridge;</declaration>
	<template>
		<name>Train</name>
		<parameter>const id_t id</parameter>
		<declaration>clock x;</declaration>
		<location id="away" x="0" y="0"><name x="-16" y="-34">away</name></location>
		<location id="coming" x="0" y="130">
			<name x="-66" y="114">coming</name>
			<label kind="invariant" x="-70" y="130">x &lt;= 8</label>
		</location>
		<location id="halted" x="200" y="210"><name x="220" y="203">halted</name></location>
		<location id="crossing" x="200" y="0">
			<name x="220" y="-16">crossing</name>
			<label kind="invariant" x="220" y="0">x &lt;= 6</label>
		</location>
		<init ref="away"/>
		<transition>
			<source ref="away"/><target ref="coming"/>
			<label kind="synchronisation" x="-68" y="46">near[id]!</label>
			<label kind="assignment" x="-68" y="62">x = 0</label>
		</transition>
		<transition>
			<source ref="coming"/><target ref="crossing"/>
			<label kind="guard" x="92" y="80">x &gt; 4</label>
			<label kind="assignment" x="92" y="96">x = 0,
on_bridge++</label>
		</transition>
		<transition>
			<source ref="coming"/><target ref="halted"/>
			<label kind="synchronisation" x="60" y="192">halt[id]?</label>
			<nail x="0" y="210"/>
		</transition>
		<transition>
			<source ref="halted"/><target ref="crossing"/>
			<label kind="synchronisation" x="208" y="96">go[id]?</label>
			<label kind="assignment" x="208" y="112">x = 0,
on_bridge++</label>
		</transition>
		<transition>
			<source ref="crossing"/><target ref="away"/>
			<label kind="guard" x="60" y="-36">x &gt;= 5</label>
			<label kind="synchronisation" x="60" y="-20">gone!</label>
			<label kind="assignment" x="60" y="4">on_bridge--</label>
		</transition>
	</template>
	<template>
		<name>Gate</name>
		<declaration>clock y;
id_t second;</declaration>
		<location id="free" x="0" y="0"><name x="-14" y="-34">free</name></location>
		<location id="busy" x="0" y="110"><name x="-48" y="103">busy</name></location>
		<location id="warning" x="0" y="210">
			<name x="-70" y="196">warning</name>
			<label kind="invariant" x="-70" y="212">y &lt;= 4</label>
		</location>
		<location id="holding" x="150" y="210"><name x="124" y="228">holding</name></location>
		<location id="clear" x="150" y="110"><name x="132" y="76">clear</name><committed/></location>
		<init ref="free"/>
		<transition>
			<source ref="free"/><target ref="busy"/>
			<label kind="select" x="-84" y="38">i : id_t</label>
			<label kind="synchronisation" x="-84" y="54">near[i]?</label>
			<nail x="-24" y="55"/>
		</transition>
		<transition>
			<source ref="busy"/><target ref="free"/>
			<label kind="synchronisation" x="30" y="46">gone?</label>
			<nail x="24" y="55"/>
		</transition>
		<transition>
			<source ref="busy"/><target ref="warning"/>
			<label kind="select" x="8" y="132">i : id_t</label>
			<label kind="synchronisation" x="8" y="147">near[i]?</label>
			<label kind="assignment" x="8" y="162">second = i, y = 0</label>
		</transition>
		<transition>
			<source ref="warning"/><target ref="holding"/>
			<label kind="synchronisation" x="28" y="214">halt[second]!</label>
		</transition>
		<transition>
			<source ref="holding"/><target ref="clear"/>
			<label kind="synchronisation" x="158" y="154">gone?</label>
		</transition>
		<transition>
			<source ref="clear"/><target ref="busy"/>
			<label kind="synchronisation" x="42" y="92">go[second]!</label>
		</transition>
	</template>
	<system>system Train, Gate;</system>
	<queries>
		<query><formula>E&lt;&gt; Train(1).halted</formula></query>
		<query><formula>A[] on_bridge &lt;= 1</formula></query>
	</queries>
</nta>
