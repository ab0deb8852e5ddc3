// The geometry of chip, in micrometres: a channel that a post half blocks.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, -50, 0, 400, 100};
Disk(2) = {200, 0, 0, 25};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2};};
Physical Surface("water") = {3};
Physical Surface("silicone") = {2};
Physical Curve("post") = Boundary{Surface{2};};
Physical Curve("inlet") = Curve In BoundingBox{-1, -51, -1, 1, 51, 1};
Physical Curve("outlet") = Curve In BoundingBox{399, -51, -1, 401, 51, 1};
