#pragma once

#include <vtkCellArray.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridWriter.h>
#include <cstdlib>

#include "core/errors.h"
#include "core/types.h"

namespace rodfsi {

/// A grid of cells of one kind, with values at its points.
class VtkGrid {
 public:
  template <class Position>
  VtkGrid(int points, const Position& position) : points_(points) {
    // VTK would start threads to find the range of each array. Its header for setting this is not valid C++20.
    setenv("VTK_SMP_BACKEND_IN_USE", "Sequential", 0);
    vtkNew<vtkPoints> list;
    list->SetData(vectors("Points", position));
    grid_->SetPoints(list);
  }

  template <class Cells>
  void set_cells(const Cells& cells, int nodes) {
    vtkNew<vtkTypeInt32Array> connectivity;
    connectivity->SetNumberOfValues(std::ssize(cells) * nodes);
    int* next = connectivity->GetPointer(0);
    for (const auto& cell : cells) next = std::copy_n(cell.begin(), nodes, next);
    vtkNew<vtkCellArray> array;
    array->SetData(nodes, connectivity);
    grid_->SetCells(
        std::array<int, 9>{0, VTK_VERTEX, VTK_LINE, VTK_TRIANGLE, 0, 0, VTK_QUADRATIC_TRIANGLE, 0, VTK_VOXEL}.at(nodes),
        array);
  }

  template <class Value>
  void add_scalars(const char* name, const Value& value) {
    const vtkNew<vtkDoubleArray> array = make_array(name, 1, points_);
    double* values = array->GetPointer(0);
    for (int k = 0; k < points_; ++k) values[k] = value(k);
    grid_->GetPointData()->AddArray(array);
  }

  template <class Value>
  void add_integers(const char* name, const Value& value) {
    const vtkNew<vtkTypeInt32Array> array;
    array->SetName(name);
    array->SetNumberOfValues(points_);
    for (int k = 0; k < points_; ++k) array->SetValue(k, value(k));
    grid_->GetPointData()->AddArray(array);
  }

  template <class Value>
  void add_vectors(const char* name, const Value& value) {
    vtkPointData& data = *grid_->GetPointData();
    std::ignore =
        data.GetVectors() == nullptr ? data.SetVectors(vectors(name, value)) : data.AddArray(vectors(name, value));
  }

  /// From xx, xy and yy, in the order that ParaView takes for a symmetric tensor.
  template <class Value>
  void add_tensors(const char* name, const Value& value) {
    const vtkNew<vtkDoubleArray> array = make_array(name, 6, points_);
    Eigen::Map<Eigen::Matrix<double, 6, Eigen::Dynamic>> values(array->GetPointer(0), 6, points_);
    for (int k = 0; k < points_; ++k) values.col(k) << value(k)[0], value(k)[2], 0, value(k)[1], 0, 0;
    for (int k = 0; const char* component : {"XX", "YY", "ZZ", "XY", "YZ", "XZ"})
      array->SetComponentName(k++, component);
    grid_->GetPointData()->AddArray(array);
  }

  std::string to_vtu(double t) {
    const vtkNew<vtkDoubleArray> time = make_array("TimeValue", 1, 1);
    time->SetValue(0, t);
    grid_->GetFieldData()->AddArray(time);
    // meshio finds each array by its offset while it rewrites those to multiples of 4, and can mix them up. After this
    // byte every offset is odd.
    vtkNew<vtkUnsignedCharArray> padding;
    padding->SetName("padding");
    padding->InsertNextValue(0);
    grid_->GetFieldData()->AddArray(padding);
    vtkNew<vtkXMLUnstructuredGridWriter> writer;
    writer->SetInputData(grid_);
    // meshio cannot read LZ4, and even the quickest zlib doubles the time of the output.
    writer->SetCompressorTypeToNone();
    writer->EncodeAppendedDataOff();
    writer->WriteToOutputStringOn();
    if (writer->Write() == 0)
      throw OutputError("VTK could not make a frame; free some memory, or set 'output.every: never'");
    return writer->GetOutputString();
  }

 private:
  static vtkNew<vtkDoubleArray> make_array(const char* name, int components, int tuples) {
    vtkNew<vtkDoubleArray> array;
    array->SetName(name);
    array->SetNumberOfComponents(components);
    array->SetNumberOfTuples(tuples);
    return array;
  }

  template <class Value>
  vtkNew<vtkDoubleArray> vectors(const char* name, const Value& value) const {
    vtkNew<vtkDoubleArray> array = make_array(name, 3, points_);
    Eigen::Map<Eigen::Matrix3Xd> values(array->GetPointer(0), 3, points_);
    for (int k = 0; k < points_; ++k) {
      const auto vector = value(k);
      values.col(k).setZero();
      values.col(k).head(vector.size()) = vector;
    }
    return array;
  }

  int points_;
  vtkNew<vtkUnstructuredGrid> grid_;
};

}  // namespace rodfsi
