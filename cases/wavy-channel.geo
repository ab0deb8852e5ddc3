// The geometry of wavy-channel: a channel that narrows to a throat.
half_widths[] = {0.7, 0.6, 0.3, 0.6, 0.7};
For k In {0:4}
  Point(1 + k) = {k, -half_widths[k], 0};
  Point(11 + k) = {k, half_widths[k], 0};
EndFor
Spline(1) = {1:5};
Line(2) = {5, 15};
Spline(3) = {15:11};
Line(4) = {11, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Physical Curve("banks") = {1, 3};
Physical Curve("outlet") = {2};
Physical Curve("inlet") = {4};
Physical Surface("fluid") = {1};
