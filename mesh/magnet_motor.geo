// One pole of a six-pole synchronous motor with surface magnets and 36 stator slots.

DefineConstant[ size = 1 ];   // scales every element

Include "rings.geo";

bore = 40 * mm;
gap = 0.9 * mm;               // three equal rings: rotor air, the unmeshed band, stator air
h_gap = 0.42 * mm * size;

side = "stator"; first = 1000;
pitches = 6; pitch = 10 * degree; start = 0;
r_edge = bore - gap / 3; r_face = bore; r_back = 67 * mm;
opening = 2 * mm; r_wedge = 43 * mm;
r_near = 42.4 * mm; near = 1.7 * mm;
r_far = 53 * mm; far = 2.6 * mm;
h_slot = 1 * mm * size; h_root = 1.7 * mm * size;
h_back = 3 * mm * size; end_segments = Ceil(4 / Sqrt(size));
Call SlottedRing;
Call NameRing;
Physical Curve("rim") = back[];
Physical Surface("winding a") = slots[{0, 1}];
Physical Surface("winding c") = slots[{2, 3}];    // its conductors point the other way
Physical Surface("winding b") = slots[{4, 5}];

// The magnet starts 90 electrical degrees past winding a, which so sees an EMF of phase zero.
side = "rotor"; first = 11000;
pitches = 1; pitch = 60 * degree; start = 10 * degree;
r_edge = bore - 2 * gap / 3; r_face = bore - gap; r_root = r_face - 3.5 * mm; r_back = 22 * mm;
coverage = 0.8;
h_root = 0.9 * mm * size; h_back = 3 * mm * size;
Call MagnetRing;
Call NameRing;
Physical Curve("shaft") = back[];
Physical Surface("magnet") = magnets[];
