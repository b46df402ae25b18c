// One pair of poles of an eight-pole magnet motor whose rotor turns round a stator with 24 slots.

DefineConstant[ size = 1 ];   // scales every element

Include "rings.geo";

tips = 50 * mm;               // the stator's outer radius
gap = 1.05 * mm;              // three equal rings: stator air, the unmeshed band, rotor air
h_gap = 0.72 * mm * size;

side = "stator"; first = 1000;
pitches = 6; pitch = 15 * degree; start = 0;
r_edge = tips + gap / 3; r_face = tips; r_back = 22 * mm;
opening = 2.5 * mm; r_wedge = 45.2 * mm;
r_near = 46.3 * mm; near = 2.7 * mm;
r_far = 34 * mm; far = 1.3 * mm;
h_slot = 1.5 * mm * size; h_root = 2 * mm * size;
h_back = 3.5 * mm * size; end_segments = Ceil(2 / size);
Call SlottedRing;
Call NameRing;
Physical Curve("shaft") = back[];
Physical Surface("winding a+") = slots[0];
Physical Surface("winding c-") = slots[1];
Physical Surface("winding b+") = slots[2];
Physical Surface("winding a-") = slots[3];
Physical Surface("winding c+") = slots[4];
Physical Surface("winding b-") = slots[5];

// The outward magnet starts 90 electrical degrees past slot a+: winding a's EMF has phase zero.
side = "rotor"; first = 11000;
pitches = 2; pitch = 45 * degree; start = 7.5 * degree;
r_edge = tips + 2 * gap / 3; r_face = tips + gap; r_root = r_face + 3.5 * mm; r_back = 64 * mm;
coverage = 0.63;              // leaves little third harmonic to circulate in a delta
h_root = 1.5 * mm * size; h_back = 3 * mm * size;
Call MagnetRing;
Call NameRing;
Physical Curve("rim") = back[];
Physical Surface("outward magnet") = magnets[0];
Physical Surface("inward magnet") = magnets[1];
