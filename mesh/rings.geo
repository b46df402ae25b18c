// Macros that draw a stator or a rotor as a row of equal pitches, all meshed exactly alike.
// A machine sets a macro's inputs, calls it, and names the lists that it leaves.
//
// Inputs of both SlottedRing and MagnetRing:
//   first                  the first entity number; pitch k takes the hundred from first + 100 k
//   pitches, pitch, start  how many pitches, the angle of one, and where the first begins
//   r_edge                 the edge of the unmeshed band, where a thin ring of air begins
//   r_face                 where that air ends: the tips of the teeth, or the magnets' faces
//   r_back                 the far side of the yoke; either side of r_face will do
//   h_gap, h_back          element sizes at r_face and at r_back
// Lists that both leave:
//   iron[], air[], openings[] (surfaces); edge[], back[], cut_start[], cut_end[] (lines)

mm = 1e-3;
degree = Pi / 180;

// The built-in kernel places a copied node on an arc only to 1e-9 m; this one does so exactly.
SetFactory("OpenCASCADE");
Mesh.Algorithm = 6;
Mesh.Smoothing = 3;
Mesh.MinimumCirclePoints = 3;
Mesh.MinimumCurvePoints = 2;

axis = 1;
Point(axis) = {0, 0, 0};

// The radial lines between the pitches, with corners at r_edge, r_face, r_root and r_back.
// Points and lines 1, 2, ... lie on a pitch's first side, and so 101, 102, ... on its second.
Macro Sides
  outward = (r_back > r_face) ? 1 : -1;
  radii[] = {r_edge, r_face, r_root, r_back};
  sizes[] = {h_gap, h_gap, h_root, h_back};
  For k In {0 : pitches}
    n = first + 100 * k;
    angle = start + k * pitch;
    For i In {0 : 3}
      Point(n + 1 + i) = {radii[i] * Cos(angle), radii[i] * Sin(angle), 0, sizes[i]};
    EndFor
    For i In {1 : 3}
      Line(n + i) = {n + i, n + i + 1};
      If (k > 0)
        Periodic Curve{n + i} = {n + i - 100} Rotate{{0, 0, 1}, {0, 0, 0}, pitch};
      EndIf
    EndFor
  EndFor
  cut_start[] = {first + 1 : first + 3};
  cut_end[] = {n + 1 : n + 3};
  iron[] = {}; air[] = {}; openings[] = {}; edge[] = {}; back[] = {};
Return

// The two arcs that bound pitch n. The nodes on the band's edge are evenly spaced.
Macro Arcs
  Circle(n + 4) = {n + 1, axis, n + 101};
  Circle(n + 5) = {n + 4, axis, n + 104};
  Transfinite Curve{n + 4} = Ceil(r_edge * pitch / h_gap) + 1;
  edge[] += n + 4;
  back[] += n + 5;
Return

// Makes the surface `part` of pitch k from the lines n + outline[].
// Its mesh is a turned copy of the pitch before.
Macro Part
  For i In {0 : #outline[] - 1}
    outline[i] = outline[i] + ((outline[i] > 0) ? n : -n);
  EndFor
  loop = newll;
  Curve Loop(loop) = outline[];
  Plane Surface(n + part) = {loop};
  If (k > 0)
    Periodic Surface{n + part} = {n + part - 100} Rotate{{0, 0, 1}, {0, 0, 0}, pitch};
  EndIf
  // For tidiness only: an inward yoke and Gmsh's copying each make triangles clockwise.
  If ((k > 0) == (outward > 0))
    Reverse Surface{n + part};
  EndIf
Return

// Iron with one slot a pitch: two circles and their common tangents, behind a straight opening.
//   opening                the opening's width
//   r_near, near           the centre and the radius of the circle next to the gap
//   r_far, far             those of the other circle
//   r_wedge                a straight cut at which the conductor begins; 0 if it fills the slot
//   h_slot, h_root         element sizes at the two circles
//   end_segments           the number of edges on each half of the slot's round end
// Also leaves slots[], the conductors in counter-clockwise order.
Macro SlottedRing
  r_root = r_far;
  Call Sides;
  slots[] = {};
  // The slot lies along x. Its flanks lean from x by the angle with this sine and cosine.
  sine = (far - near) / (r_far - r_near);
  cosine = Sqrt(1 - sine^2);
  // The corners of one flank: mouth, neck, both ends of the straight part, and the wedge on it.
  x[] = {Sqrt(r_face^2 - opening^2 / 4), r_near - outward * Sqrt(near^2 - opening^2 / 4),
         r_near - near * sine, r_far - far * sine};
  y[] = {opening / 2, opening / 2, near * cosine, far * cosine};
  h[] = {h_gap, (h_gap + h_slot) / 2, h_slot, h_root};
  If (r_wedge)
    x[] += r_wedge;
    y[] += (near + (r_wedge - r_near) * sine) / cosine;
    h[] += h_slot;
  EndIf

  For k In {0 : pitches - 1}
    n = first + 100 * k;
    Call Arcs;
    c = Cos(start + (k + 0.5) * pitch);
    s = Sin(start + (k + 0.5) * pitch);
    // Points and lines 10, 11, ... are on the clockwise flank, 20, 21, ... on the other.
    For i In {0 : #x[] - 1}
      Point(n + 10 + i) = {c * x[i] + s * y[i], s * x[i] - c * y[i], 0, h[i]};
      Point(n + 20 + i) = {c * x[i] - s * y[i], s * x[i] + c * y[i], 0, h[i]};
    EndFor
    Point(n + 30) = {c * r_near, s * r_near, 0};
    Point(n + 31) = {c * r_far, s * r_far, 0};
    Point(n + 32) = {c * (r_far + outward * far), s * (r_far + outward * far), 0, h_root};
    Circle(n + 6) = {n + 2, axis, n + 10};
    Circle(n + 7) = {n + 10, axis, n + 20};
    Circle(n + 8) = {n + 20, axis, n + 102};
    For f In {n + 10 : n + 20 : 10}
      Line(f) = {f, f + 1};
      Circle(f + 1) = {f + 1, n + 30, f + 2};
      Circle(f + 3) = {f + 3, n + 31, n + 32};
      Transfinite Curve{f + 3} = end_segments + 1;
      If (r_wedge)
        Line(f + 4) = {f + 2, f + 4};
        Line(f + 2) = {f + 4, f + 3};
      Else
        Line(f + 2) = {f + 2, f + 3};
      EndIf
    EndFor

    If (r_wedge)
      Line(n + 9) = {n + 14, n + 24};
      wall[] = {20, 21, 24, 22, 23, -13, -12, -14, -11, -10};
      mouth[] = {10, 11, 14, 9, -24, -21, -20, -7};
      filled[] = {12, 13, -23, -22, -9};
    Else
      Circle(n + 9) = {n + 11, n + 30, n + 21};
      wall[] = {20, 21, 22, 23, -13, -12, -11, -10};
      mouth[] = {10, 9, -20, -7};
      filled[] = {11, 12, 13, -23, -22, -21, -9};
    EndIf
    part = 1; outline[] = {1, 6, 7, 8, -101, -4}; Call Part;
    part = 2; outline[] = {2, 3, 5, -103, -102, -8, wall[], -6}; Call Part;
    part = 3; outline[] = mouth[]; Call Part;
    part = 4; outline[] = filled[]; Call Part;
    air[] += n + 1; iron[] += n + 2; openings[] += n + 3; slots[] += n + 4;
  EndFor
Return

// A yoke with one arc of magnet a pitch on its surface, and air between the magnets.
//   r_root, h_root         where the magnets sit on the yoke, and the element size there
//   coverage               the share of a pitch that its magnet covers
// Also leaves magnets[], in counter-clockwise order.
Macro MagnetRing
  Call Sides;
  magnets[] = {};
  For k In {0 : pitches - 1}
    n = first + 100 * k;
    Call Arcs;
    // Points and lines 10, 11, ... are at r_face, 20, 21, ... at r_root.
    For i In {0 : 1}
      angle = start + (k + 0.5 + (i - 0.5) * coverage) * pitch;
      Point(n + 10 + i) = {r_face * Cos(angle), r_face * Sin(angle), 0, h_gap};
      Point(n + 20 + i) = {r_root * Cos(angle), r_root * Sin(angle), 0, h_root};
      Line(n + 6 + i) = {n + 10 + i, n + 20 + i};
    EndFor
    For i In {1 : 2}
      f = n + 10 * i;
      Circle(f) = {n + 1 + i, axis, f};
      Circle(f + 1) = {f, axis, f + 1};
      Circle(f + 2) = {f + 1, axis, n + 101 + i};
    EndFor
    part = 1; outline[] = {1, 10, 11, 12, -101, -4}; Call Part;
    part = 2; outline[] = {3, 5, -103, -22, -21, -20}; Call Part;
    part = 3; outline[] = {2, 20, -6, -10}; Call Part;
    part = 4; outline[] = {7, 22, -102, -12}; Call Part;
    part = 5; outline[] = {6, 21, -7, -11}; Call Part;
    air[] += n + 1; iron[] += n + 2; openings[] += {n + 3, n + 4}; magnets[] += n + 5;
  EndFor
Return

// Gives the ring just drawn the groups that every ring has. `side` is "stator" or "rotor".
Macro NameRing
  Physical Surface(StrCat(side, " iron")) = iron[];
  Physical Surface(StrCat(side, " air")) = air[];
  Physical Surface(StrCat(side, " openings")) = openings[];
  Physical Curve(StrCat(side, " edge")) = edge[];
  Physical Curve(StrCat(side, " cut start")) = cut_start[];
  Physical Curve(StrCat(side, " cut end")) = cut_end[];
Return
