cmake_minimum_required(VERSION 3.18)
project(tour LANGUAGES C)
find_package(rkfind 0.1 REQUIRED)

add_executable(tour_shared tour.c)
target_link_libraries(tour_shared PRIVATE rkfind::rkfind)
add_executable(tour_static tour.c)
target_link_libraries(tour_static PRIVATE rkfind::static)
