// The rectangle [-1, 1] x [0, 1] with a round pond. The meshes beside this file come from:
//   gmsh -2 half-plane.geo -format msh22 -o half-plane-2.2.msh
//   gmsh -2 half-plane.geo -format msh41 -o half-plane-4.1.msh
h = 0.15;
Point(1) = {-1, 0, 0, h};
Point(2) = {1, 0, 0, h};
Point(3) = {1, 1, 0, h};
Point(4) = {-1, 1, 0, h};
Point(5) = {0.4, 0.6, 0, h};
Point(6) = {0.6, 0.6, 0, h / 2};
Point(7) = {0.2, 0.6, 0, h / 2};
Line(1) = {2, 1};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Circle(5) = {6, 5, 7};
Circle(6) = {7, 5, 6};
Curve Loop(1) = {1, -4, -3, -2};
Curve Loop(2) = {5, 6};
Plane Surface(1) = {1, 2};
Physical Curve("frontier") = {1};
Physical Curve("far side") = {2, 3, 4};
Physical Curve(7) = {5, 6};
Physical Surface("land") = {1};
Physical Surface("same land") = {1};
