// A 5 kVA single-phase shell-type transformer, whole, in a box of air.
// Both windings go round the centre limb, the secondary outside the primary.

DefineConstant[ size = 1 ];   // scales every element

mm = 1e-3;
limb = 80 * mm;               // the centre limb's width; the outer limbs and yokes are half as wide
window_width = 40 * mm;
window_height = 120 * mm;
clearance = 4 * mm;           // round each coil
margin = 60 * mm;             // of air round the core
h_window = 6 * mm * size; h_core = 9 * mm * size; h_box = 30 * mm * size;

Mesh.Algorithm = 6;
Mesh.Smoothing = 3;

// The rectangle from x0 to x1 and from -y to y with element size h; leaves sides[] and loop.
Macro Frame
  p = newp;
  Point(p) = {x0, -y, 0, h}; Point(p + 1) = {x1, -y, 0, h};
  Point(p + 2) = {x1, y, 0, h}; Point(p + 3) = {x0, y, 0, h};
  For i In {0 : 3}
    sides[i] = newl;
    Line(sides[i]) = {p + i, p + (i + 1) % 4};
  EndFor
  loop = newll;
  Curve Loop(loop) = sides[];
Return

coil_width = (window_width - 3 * clearance) / 2;
h = h_window;
For w In {0 : 1}              // the left window, then the right one
  left = w ? limb / 2 : -limb / 2 - window_width;
  For c In {0 : 1}            // its left coil, then its right one
    x0 = left + clearance + c * (coil_width + clearance); x1 = x0 + coil_width;
    y = window_height / 2 - clearance;
    Call Frame;
    holes[c] = loop;
    coils[2 * w + c] = news;
    Plane Surface(coils[2 * w + c]) = {loop};
  EndFor
  x0 = left; x1 = left + window_width; y = window_height / 2;
  Call Frame;
  windows[w] = loop;
  air[w] = news;
  Plane Surface(air[w]) = {loop, holes[]};
EndFor

x1 = limb + window_width; x0 = -x1; y = (window_height + limb) / 2; h = h_core;
Call Frame;
outline = loop;
core = news;
Plane Surface(core) = {outline, windows[]};

x1 += margin; x0 = -x1; y += margin; h = h_box;
Call Frame;
air[2] = news;
Plane Surface(air[2]) = {loop, outline};

Physical Surface("core") = core;
Physical Surface("air") = air[];
Physical Surface("secondary+") = coils[0];
Physical Surface("primary+") = coils[1];
Physical Surface("primary-") = coils[2];
Physical Surface("secondary-") = coils[3];
Physical Curve("boundary") = sides[];
