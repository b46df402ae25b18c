// TEAM Workshop problem 30a, by K. R. Davey: an induction motor with a solid rotor, whole.
// The mesh is a radial line swept round the axis, so the rotor's is the same after each division.

DefineConstant[ size = 1 ];   // scales every element

mm = 1e-3;
degree = Pi / 180;
per_15_degrees = Ceil(6 / size);   // angular divisions

// The rings from the axis outward: 0 rotor steel, 1 aluminium, 2 rotor air, 3 stator air,
// 4 winding arcs and the air between them, 5 stator steel, 6 outer air to twelve radii.
// The unmeshed band lies between rings 2 and 3.
inner[] = {0, 20, 30, 31.2, 32, 52, 57};
outer[] = {20, 30, 30.8, 32, 52, 57, 684};
layers[] = {14, 16, 1, 2, 14, 3, 18};
growth[] = {0.88, 0.96, 1, 1, 1.06, 1, 1.2};   // of a layer's thickness, outward

// The first radial line lies on the clockwise side of the arc at 0 degrees.
c = Cos(-22.5 * degree) * mm;
s = Sin(-22.5 * degree) * mm;
p = 0;
For r In {0 : 6}
  If (r == 0 || r == 3)
    p += 1;
    Point(p) = {c * inner[r], s * inner[r], 0};
  EndIf
  p += 1;
  Point(p) = {c * outer[r], s * outer[r], 0};
  front[r] = r + 1;
  Line(front[r]) = {p - 1, p};
  Transfinite Curve{front[r]} = Ceil(layers[r] / size) + 1 Using Progression growth[r]^size;
  ring~{r}[] = {};
EndFor

// Twelve sweeps: an arc of 45 degrees and a space of 15 in turn.
rotor_edge[] = {}; stator_edge[] = {}; boundary[] = {};
For k In {0 : 11}
  span = (k % 2) ? 1 : 3;
  For r In {0 : 6}
    // Gives the line's new place, the surface, and the paths of the line's outer and inner ends.
    swept[] = Extrude{{0, 0, 1}, {0, 0, 0}, span * 15 * degree} {
      Curve{front[r]}; Layers{span * per_15_degrees};
    };
    front[r] = swept[0];
    ring~{r}[] += swept[1];
    If (r == 2) rotor_edge[] += Abs(swept[2]); EndIf
    If (r == 3) stator_edge[] += Abs(swept[3]); EndIf
    If (r == 6) boundary[] += Abs(swept[2]); EndIf
  EndFor
EndFor

Physical Surface("rotor steel") = ring_0[];
Physical Surface("rotor aluminium") = ring_1[];
Physical Surface("rotor air") = ring_2[];
Physical Surface("stator air") = ring_3[];
For k In {0 : 5}
  Physical Surface(Sprintf("arc %g", 60 * k)) = ring_4[2 * k];
EndFor
Physical Surface("between arcs") = ring_4[{1 : 11 : 2}];
Physical Surface("stator steel") = ring_5[];
Physical Surface("outer air") = ring_6[];
Physical Curve("rotor edge") = rotor_edge[];
Physical Curve("stator edge") = stator_edge[];
Physical Curve("boundary") = boundary[];
